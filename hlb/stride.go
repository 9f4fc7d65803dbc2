package hlb

import "math"

// A step sums the series at a length h, by one of two rules.
//
// The plain sum has the highest order, but is unstable beyond a few times the
// fastest decay time in the model: a few months, in an epidemic that may take a
// century. The long rule damps the last five terms. It gives up order for a
// reach four times as long, as Runge–Kutta–Chebyshev methods do.

// A rule is a weight for each term of the series.
type rule [order + 1]float64

const (
	// The reach of a rule is its longest step, in units of the fastest decay time.
	plainReach = 4.5
	longReach  = 20.0
	// longOrder is the last term that the long rule leaves as it is.
	longOrder = 7
)

// The weights of longRule minimise the largest |Σ weight·zᵏ/k!| in a thin ellipse
// about −longReach ≤ z ≤ −1; a linear program found them. longError is the
// difference from the best such rule of one order more.
var (
	plainRule = rule{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1}
	longRule  = rule{1, 1, 1, 1, 1, 1, 1, 1, 0.9013074375034531, 0.6313912321175674, 0.3050597582021429, 0.08930541864100502, 0.011949701696737956}
	longError = rule{longOrder + 1: 0.0986925624965469, 0.2157272372847462, 0.19448016137114105, 0.08493115844949328, 0.015047844579309032}
)

const (
	// The error of a step may reach the least of: so many trees, this share of
	// the orchard's infection, and this share of its losses so far. They can be
	// generous, since most of the error only shifts the epidemic in time.
	errorTrees          = 3e-3
	errorShareInfection = 1e-3
	errorShareLosses    = 1e-5
	// An orchard counts as holding at least this share of the largest infection,
	// since one that starts clean has no scale of its own.
	faintShare = 1e-3
)

// at returns the weights times the powers of h.
func (r *rule) at(h float64) (weights rule) {
	power := 1.0
	for k := 1; k <= order; k++ {
		power *= h
		weights[k] = r[k] * power
	}
	return weights
}

// sum adds up the weighted terms after the given one.
func (p *patch) sum(weights *rule, after int) counts {
	var s, a, i, sv, iv float64
	for k := order; k > after && k > 0; k-- {
		t, w := &p.terms[k], weights[k]
		s += w * t.s
		a += w * t.a
		i += w * t.i
		sv += w * t.sv
		iv += w * t.iv
	}
	return counts{s, a, i, sv, iv}
}

// excess is an error as a multiple of what p is allowed.
func (p *patch) excess(c *counts) float64 {
	return (math.Abs(c.s) + math.Abs(c.a) + math.Abs(c.i) + p.psyllidWeight*math.Abs(c.iv)) / p.allowedError
}

// plainStep returns the longest plain step, judged by its last term, and the
// fastest rate of decay.
func (e *epidemic) plainStep() (h, fastest float64) {
	worst, faint := 0.0, faintShare*e.infection
	for _, p := range e.patches {
		p.allowedError = min(errorTrees, errorShareInfection*(p.infection()+faint), errorShareLosses*(math.Abs(p.everInfected)+faint))
		worst = max(worst, p.excess(&p.terms[order].counts))
		fastest = max(fastest, p.sigma+p.muTree, p.roguing, p.muPsyllid+p.terms[0].onPsyllids, p.terms[0].onTrees)
	}
	h = plainReach / fastest
	if cube := h * h * h; worst*cube*cube*cube*cube <= 1 { // h to the power of order
		return h, fastest
	}
	return math.Exp(-math.Log(worst) / order), fastest
}

// longStep returns an accurate long step that beats the plain one, or 0. Trying
// another length is cheap, because the terms stay the same.
func (e *epidemic) longStep(plain, fastest float64) float64 {
	for h := min(max(e.stride, 1.5*plain), longReach/fastest); h > plain; h = e.stride {
		weights, worst := longError.at(h), 0.0
		for _, p := range e.patches {
			estimate := p.sum(&weights, longOrder)
			worst = max(worst, p.excess(&estimate))
		}
		e.stride = h * min(2, 0.9/math.Sqrt(math.Sqrt(math.Sqrt(worst)))) // the root of longOrder + 1
		if worst <= 1 {
			return h
		}
	}
	return 0
}

// step advances the epidemic. It reports false if the series overflowed.
func (e *epidemic) step() bool {
	e.expand()
	h, fastest := e.plainStep()
	if !(h > 0) {
		return false
	}
	chosen := &plainRule
	if h*fastest > 3 { // otherwise accuracy sets the limit, not stability
		if long := e.longStep(h, fastest); long > 0 {
			h, chosen = long, &longRule
		}
	}
	weights := chosen.at(h)
	e.month += h
	e.infection = 0
	for _, p := range e.patches {
		x, rise := p.now(), p.sum(&weights, 0)
		*x = counts{x.s + rise.s, x.a + rise.a, x.i + rise.i, x.sv + rise.sv, x.iv + rise.iv}
		p.everInfected -= rise.s
		// One compartment may dip below zero within the tolerance, and is left there
		// so that the books balance. A whole infection must not, or it could grow.
		if p.infection() < 0 {
			x.a, x.i, x.iv = 0, 0, 0
		}
		e.infection = max(e.infection, p.infection())
	}
	return true
}
