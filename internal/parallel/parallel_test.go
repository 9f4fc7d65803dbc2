package parallel

import (
	"fmt"
	"testing"
)

func TestEveryJobRunsOnce(t *testing.T) {
	for _, n := range []int{0, 1, 7, 1000} {
		calls, reported := make([]int, n), 0
		err := For(n, func(done, _ int) { reported = done }, func(i int) error { calls[i]++; return nil })
		if err != nil || reported != n {
			t.Fatalf("n = %d: error %v, progress ended at %d", n, err, reported)
		}
		for i, c := range calls {
			if c != 1 {
				t.Fatalf("n = %d: job %d ran %d times", n, i, c)
			}
		}
	}
}

func TestLowestFailureWins(t *testing.T) {
	for range 50 {
		err := For(1000, nil, func(i int) error {
			if i >= 333 {
				return fmt.Errorf("job %d", i)
			}
			return nil
		})
		if err == nil || err.Error() != "job 333" {
			t.Fatalf("got %v, want job 333", err)
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if r := recover(); r != "boom" {
			t.Errorf("recovered %v, want boom", r)
		}
	}()
	_ = For(100, nil, func(int) error { panic("boom") })
}
