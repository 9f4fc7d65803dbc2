package sensitivity

import (
	"math"
	"testing"
)

var ishigami = Problem{
	Inputs: []Range{{"x1", -math.Pi, math.Pi}, {"x2", -math.Pi, math.Pi}, {"x3", -math.Pi, math.Pi}},
	Output: func(x []float64) (float64, error) {
		return math.Sin(x[0])*(1+0.1*math.Pow(x[2], 4)) + 7*math.Pow(math.Sin(x[1]), 2), nil
	},
}

// ishigamiIndices are analytic: first-order and total, for each input in turn.
var ishigamiIndices = []float64{0.3139, 0.5576, 0.4424, 0.4424, 0, 0.2437}

func estimates(p Problem, s *Settings) []Estimate {
	var all []Estimate
	for _, index := range must(Sobol(p, s)).Inputs {
		all = append(all, index.First, index.Total)
	}
	return all
}

func TestIshigami(t *testing.T) {
	got := estimates(ishigami, &Settings{Samples: 100_000})
	for i, want := range ishigamiIndices {
		if !(math.Abs(got[i].Value-want) < 0.01 && got[i].High-got[i].Low < 0.02) {
			t.Errorf("index %d is %v; want %v", i, got[i], want)
		}
	}
}

func TestSobolIntervalsCoverTheTruth(t *testing.T) {
	const runs = 300
	covered := make([]int, len(ishigamiIndices))
	for seed := range uint64(runs) {
		for i, e := range estimates(ishigami, &Settings{Samples: 1000, Seed: seed}) {
			if e.Low <= ishigamiIndices[i] && ishigamiIndices[i] <= e.High {
				covered[i]++
			}
		}
	}
	for i, count := range covered {
		if count < 0.92*runs || count == runs {
			t.Errorf("index %d is covered in %d of %d runs; want about 95%%", i, count, runs)
		}
	}
}

func TestSobolIgnoresOffsetAndScale(t *testing.T) {
	for _, c := range []struct{ offset, scale float64 }{{0, 1}, {1e9, 1}, {0, 1e300}, {0, 1e-300}} {
		p := onUnitCube(3, func(x []float64) float64 { return c.offset + c.scale*(x[0]+2*x[1]) })
		got := estimates(p, &Settings{Samples: 50_000})
		for i, want := range []float64{0.2, 0.2, 0.8, 0.8} {
			if !(math.Abs(got[i].Value-want) < 0.015) {
				t.Errorf("%+v: index %d is %v; want %v", c, i, got[i], want)
			}
		}
		if got[4] != (Estimate{}) || got[5] != (Estimate{}) {
			t.Errorf("%+v: the idle input has %v", c, got[4:])
		}
	}
}

func TestSobolRefusals(t *testing.T) {
	_, err := Sobol(onUnitCube(2, func([]float64) float64 { return 7 }), nil)
	wantError(t, err, "y is constant at 7")
	_, err = Sobol(ishigami, &Settings{Samples: 99})
	wantError(t, err, "Samples is 99", "at least 100")
}
