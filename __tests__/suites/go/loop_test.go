//go:build go1.24

package suite

import (
	"testing"
	"time"
)

func BenchmarkLoop(b *testing.B) {
	time.Sleep(5 * time.Millisecond)
	count := 0
	for b.Loop() {
		work(100)
		count++
	}
	if count != b.N {
		b.Fatalf("The loop ran %d times, and b.N is %d.", count, b.N)
	}
}
