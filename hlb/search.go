package hlb

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.org/hlblab/hlb/ga"
)

// A search is a Problem as package ga sees it: a vector of genes, orchard by
// orchard and lever by lever.
type search struct {
	Problem
	sys          system
	levers       []int
	lower, upper []float64 // bounds on the levels
	// byStrength makes the genes for m and p their strengths, which spreads the
	// sliver below 1 over the whole range. Otherwise a gene is the level itself.
	byStrength bool
}

// newSearch validates all of p but its targets.
func newSearch(p Problem, method Method) (*search, error) {
	if p.Strategy < MechanicalStrategy || p.Strategy > CombinedStrategy {
		return nil, fmt.Errorf("hlb: Strategy is %d; it must be MechanicalStrategy, ChemicalStrategy or CombinedStrategy", int(p.Strategy))
	}
	n := len(p.Model.Orchards)
	if n > maxSearchOrchards {
		return nil, fmt.Errorf("hlb: the model has %d orchards; a search for controls takes at most %d", n, maxSearchOrchards)
	}
	s := &search{Problem: p.clone(), levers: p.Strategy.levers(), byStrength: true}
	ceiling := levels{values: [leverCount]float64{0.999999, 0.99, 0.999999, 0.99}}
	if method == PaperMethod {
		// The genes then run through [0, 1) in steps of exactly 2⁻¹⁶.
		const last = 1 - 1.0/(1<<ga.GeneBits)
		s.byStrength, ceiling.values = false, [leverCount]float64{last, last, last, last}
	}
	var err error
	if s.lower, err = p.bounds("Lower", p.Lower, levels{}); err != nil {
		return nil, err
	}
	if s.upper, err = p.bounds("Upper", p.Upper, ceiling); err != nil {
		return nil, err
	}
	for k, least := range s.lower {
		if least > s.upper[k] {
			return nil, p.Model.orchardError(k/len(s.levers),
				fmt.Errorf("the Lower bound on %s is %v; it must not exceed the Upper bound, %v", leverNames[s.lever(k)], least, s.upper[k]))
		}
	}
	if s.sys, err = s.Model.With(s.controls(s.genes(s.lower))...).constantSystem("a search for controls"); err != nil {
		return nil, err
	}
	s.Weights, err = validWeights(s.Weights, n)
	return s, err
}

func (s *search) lever(gene int) int { return s.levers[gene%len(s.levers)] }

func (s *search) genes(levels []float64) []float64 {
	genes := slices.Clone(levels)
	for k, level := range levels {
		if s.byStrength && actsNearOne(s.lever(k)) {
			genes[k] = toStrength(level)
		}
	}
	return genes
}

func (s *search) levels(genes []float64, orchard int) levels {
	var l levels
	for j, lever := range s.levers {
		k := orchard*len(s.levers) + j
		level := genes[k]
		if s.byStrength && actsNearOne(lever) {
			level = max(s.lower[k], min(s.upper[k], fromStrength(level))) // rounding must not cross a bound
		}
		l.set(lever, level)
	}
	return l
}

func (s *search) controls(genes []float64) []Control {
	controls := make([]Control, len(s.Model.Orchards))
	for i := range controls {
		controls[i] = s.levels(genes, i).control()
	}
	return controls
}

func (s *search) evaluate(genes []float64) (Outcome, Score, error) {
	sys, all := s.sys, make([]levels, len(s.sys.rates))
	sys.rates = make([]rates, len(all))
	for i := range all {
		all[i] = s.levels(genes, i)
		sys.rates[i] = sys.orchards[i].under(all[i])
	}
	o, err := sys.finalSize()
	if err != nil {
		return Outcome{}, Score{}, err
	}
	return o, sys.score(o, s.Weights, func(i int) levels { return all[i] }), nil
}

// constrained minimises J with each of misses held at 0, or at most 0.
func (s *search) constrained(tolerance float64, misses func(Outcome) []float64) ga.Problem {
	return ga.Problem{Lower: s.genes(s.lower), Upper: s.genes(s.upper), Tolerance: tolerance, Evaluate: func(genes []float64) ga.Fitness {
		o, score, err := s.evaluate(genes)
		switch {
		case err != nil:
			return ga.Fitness{Objective: math.Inf(1)}
		case s.AtMost:
			return ga.Fitness{Objective: score.J, AtMost: misses(o)}
		}
		return ga.Fitness{Objective: score.J, Equal: misses(o)}
	}}
}

// inTrees is the problem as it was asked.
func (s *search) inTrees() ga.Problem {
	return s.constrained(targetTolerance, func(o Outcome) []float64 { return s.misses(o.Rogued) })
}

// inThousandths is inTrees for the paper's algorithm. Most of its individuals
// lose nearly every tree, and rounding errors, which differ between processors,
// must not decide their order.
func (s *search) inThousandths() ga.Problem {
	return s.constrained(targetTolerance, func(o Outcome) []float64 {
		misses := s.misses(o.Rogued)
		for k, miss := range misses {
			misses[k] = math.Copysign(math.Ceil(1000*math.Abs(miss))/1000, miss) // never understated
		}
		return misses
	})
}

// inOdds has the same solutions as inTrees, but measures a miss in the log odds
// of a tree's being lost. Trees lost level off at none and at all, where a
// search cannot tell which way to go; their log odds keep a slope.
func (s *search) inOdds() ga.Problem {
	trees := make([]float64, len(s.sys.rates))
	for i, o := range s.sys.orchards {
		trees[i] = o.Trees + o.InitialInfected
	}
	trees = s.perTarget(trees)
	logOdds := func(lost, all float64) float64 {
		const speck = 1e-3 // keeps the odds finite
		return math.Log((lost + speck) / (max(0, all-lost) + speck))
	}
	p := s.constrained(1e-3, func(o Outcome) []float64 {
		misses, targets := slices.Clone(s.perTarget(o.Rogued)), s.targets()
		for k, lost := range misses {
			misses[k] = logOdds(lost, trees[k]) - logOdds(targets[k], trees[k])
		}
		return misses
	})
	for _, lever := range s.levers {
		if actsNearOne(lever) {
			p.Guesses = append(p.Guesses, s.evenControl(lever))
		}
	}
	return p
}

// evenControl is a first guess: one lever, at one strength in all orchards,
// which loses about the right number of trees in all.
func (s *search) evenControl(lever int) []float64 {
	lower, upper := s.genes(s.lower), s.genes(s.upper)
	genes, weak, strong := slices.Clone(lower), 0.0, floats.Max(upper)
	for range 10 {
		strength := (weak + strong) / 2
		for k := range genes {
			if s.lever(k) == lever {
				genes[k] = max(lower[k], min(upper[k], strength))
			}
		}
		if o, _, err := s.evaluate(genes); err == nil && floats.Sum(s.misses(o.Rogued)) > 0 {
			weak = strength
		} else {
			strong = strength
		}
	}
	return genes
}
