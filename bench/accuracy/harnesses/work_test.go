// Runs the workload of work.h under Go's benchmark harness.
package work

import (
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"
)

var records [4096][]byte
var filler = make([]byte, 216)

func each(b *testing.B, replace func(old []byte, size uint64) []byte) {
	text, _ := os.ReadFile("version")
	for at, word := range strings.Fields(string(text)) {
		steps, _ := strconv.Atoi(word)
		draw := uint64(7)
		b.Run(fmt.Sprint("Request", at), func(b *testing.B) {
			for i := 0; i < b.N*steps; i++ {
				draw = draw*6364136223846793005 + 1442695040888963407
				records[draw>>52] = replace(records[draw>>52], 16+(draw>>32)%200)
			}
		})
	}
}

// BenchmarkReusing writes each new record over the old one.
func BenchmarkReusing(b *testing.B) {
	memory := make([]byte, len(records)*len(filler))
	for at := range records {
		records[at] = memory[at*len(filler):][:0]
	}
	each(b, func(old []byte, size uint64) []byte { return append(old[:0], filler[:size]...) })
}

// BenchmarkAllocating does nothing but allocate, so its time is mostly the collector's.
func BenchmarkAllocating(b *testing.B) {
	each(b, func(_ []byte, size uint64) []byte { return make([]byte, size) })
}
