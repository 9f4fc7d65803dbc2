package hlb

import "math"

// This file is FinalSize's stopping rule. With the numbers of susceptible trees
// and psyllids frozen, the model is linear, and the infections still to come are
// a sum over generations. Freezing them at the most they can be bounds that sum
// from above; freezing them at the least bounds it from below.

const (
	upper = iota
	lower
)

const (
	// The bounds may lie this many trees apart, and this share of the final size.
	gapTrees = 4e-3
	gapShare = 8e-6
	// gapFloor spares orchards that the disease barely touches.
	gapFloor = 1e-12
	// dust is an infection so near underflow that its ratios mean nothing.
	dust = 1e-280
)

// remainder is a patch's part in the bounds.
type remainder struct {
	toCome [2]float64 // trees still to be infected: the upper and the lower bound

	frozenTrees, frozenPsyllids float64
	// One generation: its infected trees, the months that they stand, and the
	// months that the psyllids which they infect go on to live.
	newTrees, treeMonths, psyllidMonths float64
	sum                                 float64 // scratch for sums over routes
}

// boundRemainder fills in toCome, and returns the worst gap between the bounds
// as a multiple of what is allowed. That is +Inf while the epidemic could still grow.
func (e *epidemic) boundRemainder(acc accuracy, maxGenerations int) float64 {
	for j := range e.patches {
		p := &e.patches[j]
		// Control only raises psyllid mortality, so their total never grows.
		p.frozenTrees, p.frozenPsyllids = p.s[0], p.sv[0]+p.iv[0]
	}
	if !e.sumGenerations(upper, acc, maxGenerations) {
		return math.Inf(1)
	}

	// The upper bound also caps the force of infection on psyllids from now on.
	for _, r := range e.routes {
		r.home.sum += r.toPsyllids * (r.host.a[0] + r.host.i[0] + r.host.toCome[upper])
	}
	for j := range e.patches {
		p := &e.patches[j]
		// An exposure x infects S·(1 − exp(−x)) ≥ S·x·(1 − x/2) trees.
		p.frozenTrees = max(0, p.s[0]-p.toCome[upper]/2)
		p.frozenPsyllids = min(p.sv[0], p.recruitment/(p.muPsyllid+p.sum))
	}
	e.sumGenerations(lower, acc, maxGenerations) // even a partial sum is a lower bound

	excess := 0.0
	for j := range e.patches {
		p := &e.patches[j]
		excess = max(excess, (p.toCome[upper]-p.toCome[lower])/p.allowedGap(lower, acc))
	}
	return excess
}

func (p *patch) allowedGap(bound int, acc accuracy) float64 {
	return float64(acc) * min(gapTrees, gapFloor+gapShare*(p.everInfected+p.toCome[bound]))
}

// sumGenerations adds up toCome[bound], and reports whether the sum converged.
func (e *epidemic) sumGenerations(bound int, acc accuracy, maxGenerations int) bool {
	for j := range e.patches {
		p := &e.patches[j]
		p.toCome[bound], p.newTrees, p.sum = 0, 0, 0
		p.treeMonths = p.a[0]*p.infectiousMonths() + p.i[0]/p.roguing
		p.psyllidMonths = p.iv[0] / p.muPsyllid
	}
	for range maxGenerations {
		for _, r := range e.routes {
			r.home.psyllidMonths += r.toPsyllids * r.host.treeMonths * (r.home.frozenPsyllids / r.home.muPsyllid)
		}
		for _, r := range e.routes {
			r.host.sum += r.toTrees * r.home.psyllidMonths
		}
		// If no orchard's cases grew by more than ratio, they never will again.
		ratio, weight := 0.0, 0.0
		for j := range e.patches {
			p := &e.patches[j]
			cases := p.frozenTrees * p.sum
			if cases > dust {
				ratio = max(ratio, cases/p.newTrees)
			}
			p.toCome[bound] += cases
			if p.toCome[bound] > p.s[0]+1 {
				return false
			}
			weight = max(weight, cases/p.allowedGap(bound, acc))
			p.newTrees, p.treeMonths, p.psyllidMonths, p.sum = cases, cases*p.infectiousMonths(), 0, 0
		}
		if rest := ratio / (1 - ratio); ratio < 1 && rest*weight < 0.1 {
			for j := 0; j < len(e.patches) && bound == upper; j++ {
				e.patches[j].toCome[upper] += rest * e.patches[j].newTrees
			}
			return true
		}
	}
	return false
}
