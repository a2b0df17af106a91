// A routing table. ../causes.js plants a slowdown after the comment in `forward`.
package route

import "testing"

var routes = map[uint64]uint64{}
var draw, total uint64

func nextAddress() uint64 {
	draw = draw*6364136223846793005 + 1
	return draw >> 54
}

func forward(address uint64) {
	/* forward */
	routes[address]++
}

func BenchmarkForward(b *testing.B) {
	for i := 0; i < b.N; i++ {
		forward(nextAddress())
	}
}
