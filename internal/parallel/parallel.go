// Package parallel spreads independent jobs over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// chunksPerWorker balances uneven jobs against contention for the counter.
const chunksPerWorker = 32

// For calls job(i) for each i in [0, n), on all cores. It returns the error of
// the lowest i that failed, so the answer does not depend on the number of
// cores. A panic in a job is raised again in the caller.
//
// progress, unless nil, is told how many jobs are done, one call at a time.
func For(n int, progress func(done, total int), job func(i int) error) error {
	workers := max(1, min(runtime.GOMAXPROCS(0), n))
	b := batch{n: n, chunk: max(1, n/(workers*chunksPerWorker)), job: job, progress: progress}
	var wg sync.WaitGroup
	for range workers - 1 {
		wg.Go(b.work)
	}
	b.work()
	wg.Wait()
	if b.panicked != nil {
		panic(b.panicked)
	}
	return b.err
}

type batch struct {
	n, chunk int
	job      func(int) error
	progress func(done, total int)
	next     atomic.Int64

	mu       sync.Mutex
	done     int
	errIndex int
	err      error
	panicked any
}

// work claims chunks in rising order and finishes each one it claims, so no
// index below a failure is skipped.
func (b *batch) work() {
	defer func() {
		if r := recover(); r != nil {
			b.next.Store(int64(b.n))
			b.mu.Lock()
			defer b.mu.Unlock()
			b.panicked = r
		}
	}()
	for {
		start := int(b.next.Add(int64(b.chunk))) - b.chunk
		if start >= b.n {
			return
		}
		end := min(start+b.chunk, b.n)
		for i := start; i < end; i++ {
			if err := b.job(i); err != nil {
				b.fail(i, err)
				return
			}
		}
		b.report(end - start)
	}
}

func (b *batch) fail(i int, err error) {
	b.next.Store(int64(b.n))
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err == nil || i < b.errIndex {
		b.errIndex, b.err = i, err
	}
}

func (b *batch) report(jobs int) {
	if b.progress == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.done += jobs
	b.progress(b.done, b.n)
}
