package hlb

import (
	"fmt"
	"math"
	"testing"
)

func TestDisperseFollowsTheKernel(t *testing.T) {
	locations := []Location{{0, 0}, {3, 4}, {6, 8}, {100, 0}}
	// The weight halves every 5 km.
	halving := Dispersal{Scale: 5 / math.Ln2}
	nearOnly := Dispersal{Scale: 5, Cutoff: 5, Kernel: func(r float64) float64 { return 1 / (1 + 2*r) }}
	for _, c := range []struct {
		d    Dispersal
		want [][4]float64
	}{
		{halving, [][4]float64{{4. / 7, 2. / 7, 1. / 7, 0}, {0.25, 0.5, 0.25, 0}, {1. / 7, 2. / 7, 4. / 7, 0}, {0, 0, 0, 1}}},
		{nearOnly, [][4]float64{{0.75, 0.25, 0, 0}, {0.2, 0.6, 0.2, 0}, {0, 0.25, 0.75, 0}, {0, 0, 0, 1}}},
	} {
		for i, row := range Must(Disperse(locations, c.d)) {
			for j, share := range row {
				assertNear(t, fmt.Sprintf("Residence[%d][%d]", i, j), share, c.want[i][j], 1e-15)
			}
		}
	}
}

func TestCutoffKeepsNeighboursExactlyAtIt(t *testing.T) {
	var line []Location
	for i := range 30 {
		line = append(line, Location{X: 0.1 * float64(i)})
	}
	for i, row := range Must(Disperse(line, Dispersal{Scale: 1, Cutoff: 0.1})) {
		for j, share := range row {
			if near := i-1 <= j && j <= i+1; near != (share > 0) {
				t.Errorf("Residence[%d][%d] is %v", i, j, share)
			}
		}
	}
}

func TestDispersedModelsAreValid(t *testing.T) {
	for seed := range 50 {
		rng := seeded(seed)
		m := randomRegion(rng, 1+seed)
		locations := make([]Location, len(m.Orchards))
		for i := range locations {
			locations[i] = Location{float64(rng.IntN(8)), float64(rng.IntN(8))}
		}
		m.Residence = Must(Disperse(locations, Dispersal{Scale: math.Exp(3 * rng.NormFloat64()), Cutoff: []float64{0, 2, math.Inf(1)}[seed%3]}))
		if err := m.Validate(); err != nil {
			t.Error(err)
		}
	}
}

func TestDisperseSaysWhatIsWrong(t *testing.T) {
	two := []Location{{0, 0}, {2, 0}}
	for _, c := range []struct {
		locations []Location
		d         Dispersal
		want      string
	}{
		{nil, Dispersal{Scale: 1}, "0 locations"},
		{make([]Location, maxOrchards+1), Dispersal{Scale: 1}, "2001 locations"},
		{make([]Location, 501), Dispersal{Scale: 1}, "Cutoff is 5 km"},
		{[]Location{{0, math.NaN()}}, Dispersal{Scale: 1}, "location 1 has X 0 and Y NaN"},
		{two, Dispersal{}, "Scale is 0"},
		{two, Dispersal{Scale: 1, Cutoff: -1}, "Cutoff is -1"},
		{two, Dispersal{Scale: 1, Kernel: func(r float64) float64 { return 1 / r }}, "Kernel(0) is +Inf"},
		{two, Dispersal{Scale: 1, Kernel: func(r float64) float64 { return 1 - r }}, "Kernel(2) is -1"},
		{two, Dispersal{Scale: 1, Kernel: func(float64) float64 { return 0 }}, "orchard 1"},
	} {
		assertMentions(t, errorOf(Disperse(c.locations, c.d)), c.want)
	}
}
