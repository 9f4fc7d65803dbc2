package ga

import (
	"math"
	"math/rand/v2"
	"slices"

	"example.org/hlblab/internal/parallel"
)

// Minimize searches the whole box with a real-coded genetic algorithm, then
// applies [Polish] to the fittest individual, to the Guesses, and to a few
// points far from those, in case the population settled in the wrong valley.
// By default it breeds 64 individuals for 10 generations.
//
// The breeding is differential evolution (Storn and Price, 1997).
func Minimize(p Problem, settings *Settings) (*Result, error) {
	p, err := p.valid()
	if err != nil {
		return nil, err
	}
	s, err := settings.valid(len(p.Lower), 64, 10)
	if err != nil {
		return nil, err
	}
	// Each polish costs more with more variables.
	extra := max(1, min(4, 48/len(p.Lower)))
	total := s.Generations + len(p.Guesses) + 1 + extra
	rng := newRand(s.Seed)
	founders := ranked(p.evaluate(randomPoints(rng, s.Population, p.Lower, p.Upper)))
	population, history := founders, []Individual{founders[0]}
	for g := 1; g <= s.Generations; g++ {
		children := p.evaluate(p.breed(rng, population))
		for k := range children {
			if compare(&population[k], &children[k]) < 0 {
				children[k] = population[k]
			}
		}
		population = ranked(children)
		history = append(history, population[0])
		s.Progress(g, total)
	}

	starts := p.spreadOut(append(p.evaluate(p.Guesses), population[0]), founders[:len(founders)/2], extra)
	_ = parallel.For(len(starts), func(done, of int) { s.Progress(total-of+done, total) }, func(k int) error {
		k = len(starts) - 1 - k // the far starts take longest, so they go first
		starts[k] = p.polish(starts[k])
		return nil
	})
	return newResult(p.bestPolished(starts), history)
}

// breed makes one child for each individual: a step from it towards one of the
// fittest, plus the difference of two others, crossed with the individual itself.
func (p Problem) breed(rng *rand.Rand, population Population) [][]float64 {
	const crossover, fittestShare = 0.9, 0.3
	children := make([][]float64, len(population))
	for k, parent := range population {
		leader := population[int(rng.Float64()*fittestShare*float64(len(population)))].X
		a, b := population[rng.IntN(len(population))].X, population[rng.IntN(len(population))].X
		scale, always := 0.5+0.5*rng.Float64(), rng.IntN(len(parent.X))
		child := slices.Clone(parent.X)
		for i, x := range parent.X {
			if i == always || rng.Float64() < crossover {
				child[i] = x + scale*(leader[i]-x+a[i]-b[i])
			}
			// Going halfway to a wall keeps the population from piling up on it.
			if wall := max(p.Lower[i], min(p.Upper[i], child[i])); wall != child[i] {
				child[i] = (x + wall) / 2
			}
		}
		children[k] = child
	}
	return children
}

// spreadOut adds to chosen, one by one, the candidate farthest from all chosen so far.
func (p Problem) spreadOut(chosen, candidates Population, count int) Population {
	for range count {
		farthest, widest := -1, 0.0
		for k, c := range candidates {
			gap := math.Inf(1)
			for _, other := range chosen {
				gap = min(gap, p.separation(c.X, other.X))
			}
			if gap > widest && !c.failed() {
				farthest, widest = k, gap
			}
		}
		if farthest < 0 {
			break
		}
		chosen = append(chosen, candidates[farthest])
	}
	return chosen
}

func (p Problem) separation(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		if width := p.Upper[i] - p.Lower[i]; width > 0 {
			sum += math.Abs(a[i]-b[i]) / width
		}
	}
	return sum
}

// bestPolished takes the least objective among the nearest. It is stricter than
// compare, so that a point cannot win by using up the Tolerance.
func (p Problem) bestPolished(polished Population) Individual {
	best := ranked(polished)[0]
	for _, ind := range polished {
		if ind.Distance < best.Distance && (ind.Feasible || !best.Feasible) {
			best = ind
		}
	}
	nearEnough := best.Distance + p.Tolerance/100
	for _, ind := range polished {
		if ind.Distance <= nearEnough && ind.Feasible == best.Feasible && ind.Objective < best.Objective {
			best = ind
		}
	}
	return best
}
