// Package ode integrates ordinary differential equations with the adaptive
// Dormand–Prince 5(4) pair and its continuous extension of order 4.
//
// J. R. Dormand and P. J. Prince, "A family of embedded Runge–Kutta formulae",
// J. Comput. Appl. Math. 6 (1980).
package ode

import (
	"errors"
	"math"
	"slices"
)

// A Func stores the derivative at (t, y) in dy.
type Func func(t float64, y, dy []float64)

// Settings say how closely to follow the solution, and for how long.
type Settings struct {
	// A step may change each y[i] in error by RelTol·|y[i]| + AbsTol(y).
	RelTol   float64
	AbsTol   func(y []float64) float64
	MaxSteps int // accepted and rejected, over the life of the Solution
}

// ErrStepLimit means that MaxSteps ran out, or that no step was small enough.
var ErrStepLimit = errors.New("the solver ran out of steps")

const stages = 7

var (
	nodes    = [stages]float64{0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1}
	coupling = [stages][]float64{
		{},
		{1. / 5},
		{3. / 40, 9. / 40},
		{44. / 45, -56. / 15, 32. / 9},
		{19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
		{9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
		{35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84},
	}
	errorWeights = []float64{71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40}
	denseWeights = []float64{
		-12715105075. / 11282082432, 0, 87487479700. / 32700410799, -10690763975. / 1880347072,
		701980252875. / 199316789632, -1453857185. / 822651844, 69997945. / 29380423,
	}
)

// A Solution is the continuous solution so far.
type Solution struct {
	settings Settings
	times    []float64
	pieces   [][]quartic // for each step, one for each component
	y        []float64   // at the last time
	h        float64     // the next step to try
	attempts int
}

// Start begins a solution at y(t) = y.
func Start(t float64, y []float64, s Settings) *Solution {
	return &Solution{settings: s, times: []float64{t}, y: slices.Clone(y), h: 1e-3}
}

// Advance extends the solution to time end under f. It lands on end exactly and
// reuses no derivative of an earlier call, so f may jump between calls.
func (s *Solution) Advance(f Func, end float64) error {
	var k [stages][]float64
	for i := range k {
		k[i] = make([]float64, len(s.y))
	}
	next, scratch := make([]float64, len(s.y)), make([]float64, len(s.y))
	t := s.End()
	f(t, s.y, k[0])
	for t < end {
		if s.attempts++; s.attempts > s.settings.MaxSteps || t+s.h == t {
			return ErrStepLimit
		}
		h := min(s.h, end-t)
		for i := 1; i < stages; i++ {
			copy(next, s.y)
			addStages(next, h, coupling[i], &k)
			f(t+nodes[i]*h, next, k[i])
		}
		clear(scratch)
		addStages(scratch, h, errorWeights, &k)
		excess := s.errorRatio(scratch, next)
		if !(excess <= 1) {
			s.h = h * stepFactor(excess)
			continue
		}
		if h == s.h { // a step cut short by end says little about the next one
			s.h = h * stepFactor(excess)
		}
		clear(scratch)
		addStages(scratch, h, denseWeights, &k)
		piece := make([]quartic, len(s.y))
		for i := range piece {
			piece[i] = interpolant(s.y[i], next[i], h*k[0][i], h*k[stages-1][i], scratch[i])
		}
		if h == end-t {
			t = end
		} else {
			t += h
		}
		s.times, s.pieces = append(s.times, t), append(s.pieces, piece)
		copy(s.y, next)
		k[0], k[stages-1] = k[stages-1], k[0]
	}
	return nil
}

func addStages(sum []float64, h float64, weights []float64, k *[stages][]float64) {
	for j, w := range weights {
		for i, slope := range k[j] {
			sum[i] += h * w * slope
		}
	}
}

// errorRatio is the worst component's error over its allowance. A mean would
// let one active component hide among many quiet ones.
func (s *Solution) errorRatio(estimate, next []float64) float64 {
	absTol, worst := s.settings.AbsTol(s.y), 0.0
	for i, e := range estimate {
		worst = max(worst, math.Abs(e)/(absTol+s.settings.RelTol*max(math.Abs(s.y[i]), math.Abs(next[i]))))
	}
	return worst
}

func stepFactor(errorRatio float64) float64 {
	const smallest, largest, safety = 0.2, 5, 0.9
	if math.IsNaN(errorRatio) {
		return smallest
	}
	return max(smallest, min(largest, safety*math.Pow(errorRatio, -0.2)))
}
