package suite

import (
	"fmt"
	"runtime"
	"syscall"
	"testing"
	"time"
	"unsafe"
)

const steps = 100

var sink uint64
var kept []byte

func work(count int) (x uint64) {
	for i := 0; i < 10*count; i++ {
		x = x*x + uint64(i)
	}
	return x
}

func BenchmarkPlanted(b *testing.B) {
	for i := 0; i < b.N; i++ {
		sink = work(steps)
	}
}

func cpus() (set [16]uint64) {
	syscall.RawSyscall(syscall.SYS_SCHED_GETAFFINITY, 0, unsafe.Sizeof(set), uintptr(unsafe.Pointer(&set)))
	return set
}

var ownCPUs = cpus()

func BenchmarkSetUp(b *testing.B) {
	if cpus() != ownCPUs {
		b.Fatal("The benchmark has lost some of its CPUs.")
	}
	time.Sleep(5 * time.Millisecond)
	b.ResetTimer()
	for i := 0; i < b.N; i++ {
		sink = work(100)
	}
}

func BenchmarkSizes(b *testing.B) {
	for _, size := range []int{64, 256} {
		size := size
		b.Run(fmt.Sprint("size=", size), func(b *testing.B) {
			b.SetBytes(int64(size))
			b.ReportAllocs()
			for i := 0; i < b.N; i++ {
				kept = make([]byte, size)
				sink = work(100)
			}
			b.ReportMetric(7, "hops/op")
		})
	}
}

func BenchmarkParallel(b *testing.B) {
	b.RunParallel(func(pb *testing.PB) {
		for pb.Next() {
			runtime.KeepAlive(work(100))
		}
	})
}
