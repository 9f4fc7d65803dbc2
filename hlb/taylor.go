package hlb

import "math"

// This file is FinalSize's integrator. The equations are quadratic, so the
// Taylor series of their solution follows from a short recurrence, and a step of
// high order costs less than a Runge–Kutta step while it reaches much further.
// TestTaylorSeriesSolvesTheEquations holds it against system.equations.

const (
	order = 12
	// stableReach is how far, in units of the fastest decay time, a series of
	// this order still damps that decay.
	stableReach = 5.6

	// The last term of a step may amount to this many trees, and to this share
	// of the orchard's infection. Both can be generous: the series conserves
	// trees exactly, and most of its error only shifts the epidemic in time.
	lastTermTrees = 1e-3
	lastTermShare = 1e-3
	// An orchard is followed at least as closely as if it held this share of
	// the largest infection; one that starts clean has no scale of its own.
	faintShare = 1e-3
)

// A series holds the coefficients of a quantity in powers of the time since
// the start of the step. Its first entry is the present value.
type series [order + 1]float64

// rise is the change over a step h.
func (s *series) rise(h float64) float64 {
	// Even and odd powers go in separate chains, which the processor overlaps.
	h2 := h * h
	even, odd := s[order], s[order-1]
	for k := order - 2; k > 0; k -= 2 {
		even, odd = even*h2+s[k], odd*h2+s[k-1]
	}
	return even*h2 + odd*h
}

// A patch is one orchard during FinalSize.
type patch struct {
	s, a, i, sv, iv     series
	onTrees, onPsyllids series // forces of infection

	rates
	everInfected float64
	// psyllidWeight is the most trees that an infected psyllid goes on to infect.
	psyllidWeight float64

	remainder
}

// infection measures, in trees, what keeps the epidemic going in p.
func (p *patch) infection() float64 { return p.a[0] + p.i[0] + p.psyllidWeight*p.iv[0] }

// A route is a link with the rates of transmission along it.
type route struct {
	home, host          *patch
	toTrees, toPsyllids float64
}

type epidemic struct {
	patches   []patch
	routes    []route
	month     float64
	infection float64 // of the worst patch
}

func newEpidemic(sys system) epidemic {
	e := epidemic{patches: make([]patch, len(sys.rates)), routes: make([]route, len(sys.links))}
	for i := range e.patches {
		p, state := &e.patches[i], sys.orchards[i].initialState()
		p.rates = sys.rates[i]
		p.s[0], p.a[0], p.sv[0] = state[Susceptible], state[Asymptomatic], state[SusceptiblePsyllids]
		p.everInfected = p.a[0]
		e.infection = max(e.infection, p.a[0])
	}
	for k, l := range sys.links {
		home, host := &e.patches[l.home], &e.patches[l.host]
		e.routes[k] = route{home, host, host.betaTree * l.share / host.trees, host.betaPsyllid * l.share / host.trees}
		home.psyllidWeight += host.betaTree * l.share / home.muPsyllid
	}
	return e
}

// expand computes every series from its present value. Each line is one of the
// model's equations, read as "term k of the right side gives term k + 1 of the left".
func (e *epidemic) expand() {
	for j := range e.patches {
		e.patches[j].onTrees, e.patches[j].onPsyllids = series{}, series{}
	}
	for k := range order {
		for j := range e.routes {
			r := &e.routes[j]
			r.host.onTrees[k] += r.toTrees * r.home.iv[k]
			r.home.onPsyllids[k] += r.toPsyllids * (r.host.a[k] + r.host.i[k])
		}
		integral := 1 / float64(k+1)
		for j := range e.patches {
			p := &e.patches[j]
			var newTrees, newPsyllids, born float64
			for m := 0; m <= k; m++ {
				newTrees += p.s[k-m] * p.onTrees[m]
				newPsyllids += p.sv[k-m] * p.onPsyllids[m]
			}
			if k == 0 {
				born = p.recruitment
			}
			p.s[k+1] = -integral * newTrees
			p.a[k+1] = integral * (newTrees - (p.sigma+p.muTree)*p.a[k])
			p.i[k+1] = integral * (p.sigma*p.a[k] - p.roguing*p.i[k])
			p.sv[k+1] = integral * (born - newPsyllids - p.muPsyllid*p.sv[k])
			p.iv[k+1] = integral * (newPsyllids - p.muPsyllid*p.iv[k])
		}
	}
}

// stepSize is the longest step that is both accurate and stable.
func (e *epidemic) stepSize(acc accuracy) float64 {
	var worst, fastest float64
	for j := range e.patches {
		p := &e.patches[j]
		lastTerm := math.Abs(p.s[order]) + math.Abs(p.a[order]) + math.Abs(p.i[order]) + p.psyllidWeight*math.Abs(p.iv[order])
		allowed := min(lastTermTrees, lastTermShare*(p.infection()+faintShare*e.infection))
		worst = max(worst, lastTerm/allowed)
		fastest = max(fastest, p.sigma+p.muTree, p.roguing, p.muPsyllid+p.onPsyllids[0], p.onTrees[0])
	}
	return min(stableReach/fastest, math.Exp(-math.Log(worst/float64(acc))/order))
}

// step advances the epidemic. It reports false if the series overflowed.
func (e *epidemic) step(acc accuracy) bool {
	e.expand()
	h := e.stepSize(acc)
	if !(h > 0) {
		return false
	}
	e.month += h
	e.infection = 0
	for j := range e.patches {
		p := &e.patches[j]
		infected := min(p.s[0], max(0, -p.s.rise(h)))
		p.s[0] -= infected
		p.everInfected += infected
		p.a[0] = max(0, p.a[0]+p.a.rise(h))
		p.i[0] = max(0, p.i[0]+p.i.rise(h))
		p.sv[0] = max(0, p.sv[0]+p.sv.rise(h))
		p.iv[0] = max(0, p.iv[0]+p.iv.rise(h))
		e.infection = max(e.infection, p.infection())
	}
	return true
}
