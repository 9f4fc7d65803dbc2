package numeric

import (
	"math"
	"testing"
)

func TestFinite(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		if Finite(1, bad) {
			t.Errorf("%v counts as finite", bad)
		}
	}
	if !Finite(0, -math.MaxFloat64) {
		t.Error("0 and the least float64 do not count as finite")
	}
}

func TestMedianLeavesItsInputAlone(t *testing.T) {
	values := []float64{9, 1, 4, 2}
	if even, odd := Median(values), Median(values[:3]); even != 3 || odd != 4 || values[0] != 9 {
		t.Errorf("medians %v and %v, want 3 and 4; the input is now %v", even, odd, values)
	}
}
