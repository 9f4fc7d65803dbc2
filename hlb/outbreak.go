package hlb

import (
	"fmt"
	"math"
)

// OutbreakProbability returns the chance that the trees infected at month 0
// start an epidemic, instead of a chain of infections that dies out. It is 0
// when R0 ≤ 1.
//
// While infections are rare they form a branching process, taken here at the
// disease-free state of R0. The result is good to about 1e-7.
func (m Model) OutbreakProbability() (float64, error) {
	sys, err := m.constantSystem("OutbreakProbability")
	if err != nil {
		return 0, err
	}
	if r0, err := sys.r0(); err != nil || r0 <= 1 {
		return 0, err
	}
	lasting, err := sys.lastingLines()
	if err != nil {
		return 0, err
	}
	logExtinction := 0.0
	for i, o := range m.Orchards {
		if o.InitialInfected > 0 {
			logExtinction += o.InitialInfected * math.Log1p(-lasting[i])
		}
	}
	return 0 - math.Expm1(logExtinction), nil
}

// lastingLines returns, for a newly infected tree in each orchard, the chance
// that its line of infections never ends. That is the largest solution of the
// equations below, which iteration reaches from above.
func (sys system) lastingLines() ([]float64, error) {
	n := len(sys.rates)
	tree, psyllid, founding := make([]float64, n), make([]float64, n), make([]float64, n)
	for i := range tree {
		tree[i] = 1
	}
	toPsyllids := make([]float64, len(sys.links))
	for k, l := range sys.links {
		host := &sys.rates[l.host]
		toPsyllids[k] = host.betaPsyllid * l.share * sys.rates[l.home].psyllids() / host.trees
	}
	limit := 2_000_000_000 / (5*n + len(sys.links))
	for range limit {
		// A line lasts if its holder founds a lasting line before it is removed.
		clear(founding)
		for _, l := range sys.links {
			founding[l.home] += sys.rates[l.host].betaTree * l.share * tree[l.host]
		}
		for i, rate := range founding {
			psyllid[i] = rate / (rate + sys.rates[i].muPsyllid)
		}
		clear(founding)
		for k, l := range sys.links {
			founding[l.host] += toPsyllids[k] * psyllid[l.home]
		}
		change := 0.0
		for i, rate := range founding {
			r := &sys.rates[i]
			symptomatic := rate / (rate + r.roguing)
			next := (rate + r.sigma*symptomatic) / (rate + r.sigma + r.muTree)
			change, tree[i] = max(change, tree[i]-next), next
		}
		// At worst, just above the threshold, the error is the root of the change.
		if change < 1e-14 {
			return tree, nil
		}
	}
	return nil, fmt.Errorf("hlb: OutbreakProbability is %w after %d iterations: R0 is too close to 1 for a region of this size", ErrUnfinished, limit)
}
