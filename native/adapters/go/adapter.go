// The adapter for Go's benchmarks. An overlay appends this file to the source of the package testing, and renames that
// package's doBench to ownDoBench. docs/adapters.md describes the protocol.
//
// SPDX-License-Identifier: Apache-2.0

package testing

import (
	"fmt"
	"os"
	"runtime"
	"syscall"
	"time"
	"unsafe"
)

var tailgate struct {
	once              bool
	requests, replies int
	cpu               uint          // The CPU that both sides share.
	iterations        int           // The size of the next batch. It is 0 unless the benchmark takes turns.
	left              time.Duration // How much longer to measure for.
	looped            *B            // The last benchmark that called B.Loop, and so has been measured.
}

// tailgateShareCPU moves this thread to the CPU that both sides share, and returns a function that gives it its own back.
func tailgateShareCPU() func() {
	var allowed, shared [16]uint64
	call := func(trap uintptr, cpus *[16]uint64) {
		syscall.RawSyscall(trap, 0, unsafe.Sizeof(*cpus), uintptr(unsafe.Pointer(cpus)))
	}
	if tailgate.cpu >= 64*uint(len(shared)) {
		return func() {}
	}
	runtime.LockOSThread()
	call(syscall.SYS_SCHED_GETAFFINITY, &allowed)
	shared[tailgate.cpu/64] = allowed[tailgate.cpu/64] & (1 << (tailgate.cpu % 64))
	call(syscall.SYS_SCHED_SETAFFINITY, &shared)
	return func() {
		call(syscall.SYS_SCHED_SETAFFINITY, &allowed)
		runtime.UnlockOSThread()
	}
}

// tailgateAsk sends a line, and waits for the reply. The wait is hidden from Go's scheduler, which would otherwise wake
// other threads as the next batch begins.
func tailgateAsk(format string, values ...interface{}) {
	defer tailgateShareCPU()()
	reply, size := make([]byte, 64), 0
	_, err := syscall.Write(tailgate.requests, []byte(fmt.Sprintf(format+"\n", values...)))
	for err == syscall.EINTR || (err == nil && size <= 0) {
		read, _, errno := syscall.RawSyscall(syscall.SYS_READ, uintptr(tailgate.replies), uintptr(unsafe.Pointer(&reply[0])), 64)
		if size, err = int(read), nil; errno != 0 {
			err = errno
		}
	}
	var batch time.Duration
	if err != nil {
		panic("tailgate: " + err.Error())
	}
	fmt.Sscan(string(reply[:size]), &tailgate.iterations, &batch, &tailgate.left)
}

// tailgateBegin announces a benchmark and limits its time. It returns false if Tailgate is not listening.
func (b *B) tailgateBegin() bool {
	if folder := os.Getenv("TAILGATE_ADAPTER"); folder != "" && !tailgate.once {
		tailgate.requests, _ = syscall.Open(folder+"/requests", syscall.O_WRONLY|syscall.O_CLOEXEC, 0)
		tailgate.replies, _ = syscall.Open(folder+"/replies", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
		tailgate.cpu = ^uint(0)
		fmt.Sscan(os.Getenv("TAILGATE_CPU"), &tailgate.cpu)
	}
	tailgate.once = true
	// A benchmark with no name was started by testing.Benchmark, whose caller uses the result.
	if tailgate.requests <= 0 || tailgate.replies <= 0 || b.name == "" {
		return false
	}
	tailgateAsk("benchmark %d %s", os.Getpid(), b.name)
	if b.benchTime.n > 0 {
		tailgate.iterations = 0
	} else if isDefault := benchTime.d == time.Second; tailgate.left == 0 || (isDefault && tailgate.left < time.Second) {
		b.benchTime.d = tailgate.left
	}
	return true
}

// tailgateCollect replaces the collection before each batch. In turns, that would hide what the collector costs.
func tailgateCollect() {
	if tailgate.iterations == 0 {
		runtime.GC()
	}
}

func (b *B) doBench() BenchmarkResult {
	if tailgate.looped == b || !b.tailgateBegin() {
		return b.ownDoBench()
	}
	defer tailgateAsk("done")
	if tailgate.iterations == 0 {
		return b.ownDoBench()
	}
	// B.FailNow and B.SkipNow end the goroutine that they are called on.
	go func() {
		defer func() { b.signal <- true }()
		b.result = b.tailgateBatches()
	}()
	<-b.signal
	return b.result
}

// tailgateBatches runs the batches that Tailgate asks for, and returns their sum.
func (b *B) tailgateBatches() BenchmarkResult {
	sum := BenchmarkResult{Extra: map[string]float64{}}
	for tailgate.left > 0 && !b.failed {
		b.runN(tailgate.iterations)
		sum.N += b.N
		sum.T += b.duration
		sum.Bytes = b.bytes
		sum.MemAllocs += b.netAllocs
		sum.MemBytes += b.netBytes
		for unit, value := range b.extra {
			sum.Extra[unit] += (value - sum.Extra[unit]) * float64(b.N) / float64(sum.N)
		}
		tailgateAsk("ran %d %d", b.N, b.duration)
	}
	return sum
}
