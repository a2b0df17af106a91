// The part of Go's adapter for B.Loop, which came in Go 1.24. Such a benchmark is called once, so it hands over inside
// its loop. The overlay renames the package's loopSlowPath to ownLoopSlowPath.
//
// SPDX-License-Identifier: Apache-2.0

package testing

import "time"

// tailgateTimed is the time that the loop had measured when its last batch began.
var tailgateTimed time.Duration

// tailgateAdd adds to the loop's count, whose type differs between versions of Go.
func tailgateAdd[T int | uint64](count T, more int) T { return count + T(more) }

func (b *B) loopSlowPath() bool {
	before := b.loop.n
	if before == 0 && b.tailgateBegin() {
		tailgate.looped, tailgateTimed = b, 0
	}
	if tailgate.looped != b {
		return b.ownLoopSlowPath()
	}
	if before > 0 && tailgate.iterations > 0 && b.timerOn {
		b.StopTimer()
		tailgateAsk("ran %d %d", tailgate.iterations, b.duration-tailgateTimed)
		tailgateTimed, b.benchTime.d = b.duration, 0
		if tailgate.left > 0 {
			b.benchTime.d = b.duration + time.Second
		}
		b.StartTimer()
	}
	more := b.ownLoopSlowPath()
	if !more {
		tailgateAsk("done")
	} else if tailgate.iterations > 0 {
		b.loop.n = tailgateAdd(before, tailgate.iterations)
	}
	return more
}
