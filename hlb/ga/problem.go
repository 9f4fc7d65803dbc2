package ga

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"

	"example.org/hlblab/internal/numeric"
)

const (
	maxVariables   = 1000
	maxPopulation  = 100_000
	maxGenerations = 100_000
	maxGenes       = 10_000_000 // variables times population, or times generations
	minPopulation  = 4
)

// A Problem is a function to minimise within a box, under constraints.
type Problem struct {
	Lower, Upper []float64 // one for each variable; equal bounds fix it

	// Evaluate is called from several goroutines at once, and must not change x.
	// It must give the same number of constraints for each x.
	Evaluate func(x []float64) Fitness

	// Tolerance is the most by which a constraint may be missed; 1e-6 if zero.
	Tolerance float64

	// Guesses are points within the box from which [Minimize] also starts.
	Guesses [][]float64
}

// Fitness is what a Problem says of one point. A point with any value that is
// not finite ranks last.
type Fitness struct {
	Objective float64
	Equal     []float64 // constraints that should be 0
	AtMost    []float64 // constraints that should be 0 or less
}

// Settings tune a search. Nil or zero gives the defaults of each method.
type Settings struct {
	Seed        uint64
	Population  int                   // from 4 to 100,000
	Generations int                   // after the first, random one; at most 100,000
	Progress    func(done, total int) // told of each generation and each polish
}

func checkBox(lower, upper []float64) error {
	if len(lower) != len(upper) || len(lower) == 0 || len(lower) > maxVariables {
		return fmt.Errorf("ga: Lower has %d entries and Upper has %d; they need the same number, from 1 to %d", len(lower), len(upper), maxVariables)
	}
	for i := range lower {
		if !(lower[i] <= upper[i]) || !numeric.Finite(upper[i]-lower[i]) {
			return fmt.Errorf("ga: Lower[%d] is %v and Upper[%d] is %v; they must be finite and in order", i, lower[i], i, upper[i])
		}
	}
	return nil
}

// valid returns p with its defaults filled in.
func (p Problem) valid() (Problem, error) {
	if p.Evaluate == nil {
		return p, errors.New("ga: Problem.Evaluate is nil; it must be a function")
	}
	if !(p.Tolerance >= 0) || !numeric.Finite(p.Tolerance) {
		return p, fmt.Errorf("ga: Tolerance is %v; it must be finite and 0 or more", p.Tolerance)
	}
	p.Tolerance = cmp.Or(p.Tolerance, 1e-6)
	err := checkBox(p.Lower, p.Upper)
	for i := 0; i < len(p.Guesses) && err == nil; i++ {
		err = p.checkPoint(fmt.Sprintf("Guesses[%d]", i), p.Guesses[i])
	}
	return p, err
}

func (p Problem) checkPoint(name string, x []float64) error {
	if len(x) != len(p.Lower) {
		return fmt.Errorf("ga: %s has %d entries; it needs %d", name, len(x), len(p.Lower))
	}
	for i, value := range x {
		if !(value >= p.Lower[i] && value <= p.Upper[i]) {
			return fmt.Errorf("ga: %s[%d] is %v; it must be from %v to %v", name, i, value, p.Lower[i], p.Upper[i])
		}
	}
	return nil
}

func checkPopulation(size, variables int) error {
	if limit := min(maxPopulation, maxGenes/variables); size < minPopulation || size > limit {
		return fmt.Errorf("ga: Population is %d; it must be from %d to %d", size, minPopulation, limit)
	}
	return nil
}

// valid returns the settings with a method's defaults filled in.
func (s *Settings) valid(variables, population, generations int) (Settings, error) {
	v := *cmp.Or(s, &Settings{})
	v.Population, v.Generations = cmp.Or(v.Population, population), cmp.Or(v.Generations, generations)
	if v.Progress == nil {
		v.Progress = func(int, int) {}
	}
	if limit := min(maxGenerations, maxGenes/variables); v.Generations < 1 || v.Generations > limit {
		return v, fmt.Errorf("ga: Generations is %d; it must be from 1 to %d", v.Generations, limit)
	}
	return v, checkPopulation(v.Population, variables)
}

// newRand returns the one stream of a search. Only evaluation runs in parallel,
// so the draws come in the same order on any number of cores.
func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x9e3779b97f4a7c15)) }

func randomPoints(rng *rand.Rand, count int, lower, upper []float64) [][]float64 {
	points := make([][]float64, count)
	for k := range points {
		points[k] = make([]float64, len(lower))
		for i := range lower {
			points[k][i] = lower[i] + (upper[i]-lower[i])*rng.Float64()
		}
	}
	return points
}
