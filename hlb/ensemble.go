package hlb

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"example.org/hlblab/hlb/table"
	"example.org/hlblab/internal/parallel"
)

const (
	ensembleIntervals = 120
	maxOrchardRuns    = 50_000
	maxTreeRuns       = 1e9
	maxStretchRates   = 5_000_000
)

// EnsembleSettings tune [Model.Ensemble]. Nil gives the defaults.
type EnsembleSettings struct {
	Runs     int // 500 if zero
	Seed     uint64
	Progress func(done, total int)
}

// An Ensemble is many stochastic runs of one model.
type Ensemble struct {
	// Rogued[run][orchard] is the final size of each run, after its last
	// infection is gone, however long past the recorded months that is.
	Rogued [][]float64

	model  Model
	months []float64
	states [][]State // [run][month index·orchards + orchard]
}

// Ensemble simulates the model with whole trees and psyllids, each infected and
// removed by chance at the rates of the equations. It records the first months
// at 121 even times. Schedules and seasons are allowed. Susceptible psyllids are
// recorded as their expected number.
//
// The limits are those of Simulate, 50,000 for runs times orchards, and 10⁹ for
// runs times trees.
func (m Model) Ensemble(months float64, settings *EnsembleSettings) (*Ensemble, error) {
	links, err := m.validLinks()
	if err != nil {
		return nil, err
	}
	s := *cmp.Or(settings, &EnsembleSettings{})
	s.Runs = cmp.Or(s.Runs, 500)
	if err := cmp.Or(m.checkHorizon(months), m.checkEnsemble(s.Runs)); err != nil {
		return nil, err
	}
	regimes, err := m.regimes(links)
	if err != nil {
		return nil, err
	}
	e := &Ensemble{make([][]float64, s.Runs), m.clone(), evenly(0, months, ensembleIntervals), make([][]State, s.Runs)}
	err = parallel.For(s.Runs, s.Progress, func(run int) (err error) {
		c := chance{rng: runStream(s.Seed, run), season: m.Season, force: make([]float64, len(m.Orchards))}
		for i := range m.Orchards {
			c.states = append(c.states, m.Orchards[i].initialState())
		}
		e.states[run], err = c.run(regimes, e.months)
		for _, final := range c.states {
			e.Rogued[run] = append(e.Rogued[run], final[Rogued])
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return e, nil
}

// runStream gives each run its own generator, whichever core takes it.
func runStream(seed uint64, run int) *rand.Rand {
	mixer := rand.NewPCG(seed, uint64(run))
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

func (m Model) checkEnsemble(runs int) error {
	trees := 0.0
	for i, o := range m.Orchards {
		if o.Trees != math.Trunc(o.Trees) || o.InitialInfected != math.Trunc(o.InitialInfected) {
			return m.orchardError(i, fmt.Errorf("its Trees is %v and its InitialInfected is %v; Ensemble needs whole numbers", o.Trees, o.InitialInfected))
		}
		trees += o.Trees + o.InitialInfected
	}
	if limit := min(maxOrchardRuns/len(m.Orchards), int(maxTreeRuns/trees)); runs < 1 || runs > limit {
		return fmt.Errorf("hlb: Runs is %d; for %d orchards with %.0f trees it must be from 1 to %d", runs, len(m.Orchards), trees, limit)
	}
	return nil
}

func (m Model) regimes(links []link) ([]regime, error) {
	stretches, err := m.stretches(math.Inf(1))
	if err != nil {
		return nil, err
	}
	if limit := maxStretchRates / len(m.Orchards); len(stretches) > limit {
		return nil, fmt.Errorf("hlb: the schedules switch %d times; for %d orchards Ensemble takes at most %d", len(stretches), len(m.Orchards), limit)
	}
	var regimes []regime
	for _, s := range stretches {
		regimes = append(regimes, newRegime(s, m.systemAt(s.inside(), links)))
	}
	for i, r := range regimes[len(regimes)-1].rates {
		if err := r.checkEnds("Ensemble"); err != nil {
			return nil, m.orchardError(i, err)
		}
	}
	return regimes, nil
}

// Model returns a copy of the model that was simulated.
func (e *Ensemble) Model() Model { return e.model.clone() }

// Months returns the last recorded month.
func (e *Ensemble) Months() float64 { return e.months[len(e.months)-1] }

// TreesLost returns the final size of each run, summed over the orchards.
func (e *Ensemble) TreesLost() []float64 {
	lost := make([]float64, len(e.Rogued))
	for run, rogued := range e.Rogued {
		lost[run] = floats.Sum(rogued)
	}
	return lost
}

// ShareLosing returns the share of runs that lost more than so many trees in
// all, and its standard error. With a number between the two humps of
// TreesLost, it estimates the chance of an outbreak.
func (e *Ensemble) ShareLosing(moreThan int) (share, standardError float64) {
	runs := float64(len(e.Rogued))
	share = float64(floats.Count(func(lost float64) bool { return lost > float64(moreThan) }, e.TreesLost())) / runs
	return share, math.Sqrt(share * (1 - share) / runs)
}

// Quantile returns, month by month, the count that a share p of the runs do not
// exceed. The median is p = 0.5. Orchards are numbered from 0.
func (e *Ensemble) Quantile(orchard int, c Compartment, p float64) (Curve, error) {
	n := len(e.model.Orchards)
	if err := checkSeries(orchard, n, c); err != nil {
		return Curve{}, err
	}
	if !(p >= 0 && p <= 1) {
		return Curve{}, fmt.Errorf("hlb: the quantile p is %v; it must be from 0 to 1", p)
	}
	curve, counts := Curve{Months: slices.Clone(e.months)}, make([]float64, len(e.states))
	for k := range e.months {
		for run, states := range e.states {
			counts[run] = states[k*n+orchard][c]
		}
		slices.Sort(counts)
		curve.Values = append(curve.Values, stat.Quantile(p, stat.Empirical, counts, nil))
	}
	return curve, nil
}

// Table summarises the final sizes.
func (e *Ensemble) Table() table.Table {
	t := table.New(fmt.Sprintf("Trees lost in %d stochastic runs", len(e.Rogued)), "orchard", "mean", "5%", "median", "95%")
	add := func(name string, lost []float64) {
		slices.Sort(lost)
		quantile := func(p float64) float64 { return stat.Quantile(p, stat.Empirical, lost, nil) }
		t.Add(name, scalar.Round(stat.Mean(lost, nil), 1), quantile(0.05), quantile(0.5), quantile(0.95))
	}
	for i, name := range e.model.Names() {
		lost := make([]float64, len(e.Rogued))
		for run, rogued := range e.Rogued {
			lost[run] = rogued[i]
		}
		add(name, lost)
	}
	add("all", e.TreesLost())
	return t
}

// Tidy lists every run's recorded states, each with that run's final size.
func (e *Ensemble) Tidy() table.Table {
	t := table.New("Ensemble", slices.Concat([]string{"run", "month", "orchard"}, compartmentNames(), []string{"rogued in the end"})...)
	names := e.model.Names()
	for run, states := range e.states {
		for k, state := range states {
			orchard := k % len(names)
			row := []any{run + 1, e.months[k/len(names)], names[orchard]}
			for _, count := range state {
				row = append(row, count)
			}
			t.Add(append(row, e.Rogued[run][orchard])...)
		}
	}
	return t
}

func (e *Ensemble) String() string { return e.Table().String() }
