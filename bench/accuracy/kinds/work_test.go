// Runs the workload of work.h under Go's benchmark harness.
package work

import (
	"fmt"
	"os"
	"testing"
)

var records [4096][]byte

func BenchmarkRequest(b *testing.B) {
	text, _ := os.ReadFile("version")
	var steps int
	fmt.Sscan(string(text), &steps)
	draw := uint64(7)
	b.ResetTimer()
	for i := 0; i < b.N*steps; i++ {
		draw = draw*6364136223846793005 + 1442695040888963407
		records[draw>>52] = make([]byte, 16+(draw>>32)%200)
	}
}
