package hlb

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"
)

// R0 returns the basic reproduction number of the region: the spectral radius
// of the next-generation matrix K. The disease can spread exactly when it
// exceeds 1. A generation is one step, from tree to psyllid or back.
func (m Model) R0() (float64, error) {
	sys, err := m.constantSystem("R0")
	if err != nil {
		return 0, err
	}
	return sys.r0()
}

// LocalR0 returns the R0 that each orchard would have if no psyllid moved.
func (m Model) LocalR0() ([]float64, error) {
	sys, err := m.constantSystem("LocalR0")
	if err != nil {
		return nil, err
	}
	local := make([]float64, len(sys.rates))
	for i := range local {
		local[i] = math.Sqrt(sys.rates[i].asHome() * sys.rates[i].asHost())
	}
	return local, nil
}

// asHome and asHost are the two factors of an orchard's local R0²: what it
// contributes through its psyllids, and through its trees.
func (r *rates) asHome() float64 { return r.psyllids() / r.muPsyllid }
func (r *rates) asHost() float64 {
	return r.betaTree * r.betaPsyllid * r.infectiousMonths() / r.trees
}

// r0 avoids forming K. Two generations lead from trees to trees, by a matrix
// that is similar to BᵀB, with B[i][j] = √asHome(i)·Residence[i][j]·√asHost(j).
// So R0 is the largest singular value of B, which is as sparse as Residence.
func (sys system) r0() (float64, error) {
	entry := func(l link) float64 {
		return l.share * math.Sqrt(sys.rates[l.home].asHome()*sys.rates[l.host].asHost())
	}
	if len(sys.rates) <= 2 {
		var b [2][2]float64
		for _, l := range sys.links {
			b[l.home][l.host] = entry(l)
		}
		return (math.Hypot(b[0][0]+b[1][1], b[0][1]-b[1][0]) + math.Hypot(b[0][0]-b[1][1], b[0][1]+b[1][0])) / 2, nil
	}
	entries := make([]float64, len(sys.links))
	for k, l := range sys.links {
		entries[k] = entry(l)
	}
	bx := make([]float64, len(sys.rates))
	square, err := largestEigenvalue(len(sys.rates), func(dst, x []float64) {
		clear(bx)
		clear(dst)
		for k, l := range sys.links {
			bx[l.home] += entries[k] * x[l.host]
		}
		for k, l := range sys.links {
			dst[l.host] += entries[k] * bx[l.home]
		}
	})
	return math.Sqrt(square), err
}

// largestEigenvalue runs the Lanczos iteration on a symmetric matrix with no
// negative entry, given as its product with a vector. The start is positive, so
// it cannot miss the leading eigenvector, which has no negative entry either.
func largestEigenvalue(n int, multiply func(dst, x []float64)) (float64, error) {
	previous, v, w := make([]float64, n), make([]float64, n), make([]float64, n)
	floats.AddConst(1/math.Sqrt(float64(n)), v)
	var diagonal, offDiagonal []float64
	estimate, beta, nextCheck := 0.0, 0.0, 8
	limit := 100 + 10*n
	for k := 1; k <= limit; k++ {
		multiply(w, v)
		alpha := floats.Dot(w, v)
		floats.AddScaled(w, -alpha, v)
		floats.AddScaled(w, -beta, previous)
		beta = floats.Norm(w, 2)
		diagonal = append(diagonal, alpha)
		if exhausted := beta <= 1e-14*diagonal[0]; exhausted || k == nextCheck {
			eigenvalues := slices.Clone(diagonal)
			if !(gonum.Implementation{}).Dsterf(k, eigenvalues, slices.Clone(offDiagonal)) {
				break
			}
			largest := eigenvalues[k-1]
			if exhausted || largest-estimate <= 1e-13*largest {
				return largest, nil
			}
			estimate, nextCheck = largest, k+k/2
		}
		offDiagonal = append(offDiagonal, beta)
		floats.Scale(1/beta, w)
		previous, v, w = v, w, previous
	}
	return 0, fmt.Errorf("hlb: R0 is %w: the eigenvalue did not settle in %d iterations", ErrUnfinished, limit)
}
