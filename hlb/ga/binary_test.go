package ga

import (
	"math"
	"slices"
	"testing"
)

func TestCrossoverSwapsOneSegmentOfEachGene(t *testing.T) {
	b := must(NewBreeder(g08, 4, 1))
	for range 500 {
		c := b.Crossover(Chromosome{0, 0}, Chromosome{math.MaxUint16, math.MaxUint16})
		for gene, cuts := range c.Cuts {
			bits := Chromosome{c.Children[0][gene]}.String()
			for i, bit := range bits {
				if (bit == '1') != (i >= cuts[0] && i < cuts[1]) || cuts[0] >= cuts[1] || c.Children[1][gene] != ^c.Children[0][gene] {
					t.Fatalf("cuts %v gave\n%v", cuts, c)
				}
			}
		}
	}
}

func TestOneGeneInTenMutates(t *testing.T) {
	// A segment of k random bits comes out as it was once in 2ᵏ times.
	unchanged := 0.0
	for k := 1; k <= GeneBits; k++ {
		unchanged += float64(GeneBits+1-k) / (GeneBits * (GeneBits + 1) / 2) / math.Exp2(float64(k))
	}
	const genes = 100_000
	parent := make(Chromosome, genes)
	changed := slices.DeleteFunc(must(NewBreeder(g08, 4, 1)).Mutate(parent), func(gene uint16) bool { return gene == 0 })
	if got, want := float64(len(changed))/genes, 0.1*(1-unchanged); math.Abs(got-want) > 0.004 || slices.Max(parent) != 0 {
		t.Errorf("%.4f of the genes changed, want %.4f, and none in the parent", got, want)
	}
}

func TestGenerationsKeepTheirSizeOrderAndElite(t *testing.T) {
	for size := 4; size < 14; size++ {
		b := must(NewBreeder(g08, size, uint64(size)))
		for range 10 {
			father, _ := b.Parents()
			b.Advance()
			next := b.Population()
			kept := slices.ContainsFunc(next, func(ind Individual) bool { return slices.Equal(ind.Chromosome, father.Chromosome) })
			if len(next) != size || !kept || !slices.IsSortedFunc(next, func(a, b Individual) int { return compare(&a, &b) }) {
				t.Fatalf("size %d: father kept %v in\n%v", size, kept, next)
			}
		}
	}
}

func TestNearestComesBeforeCheapest(t *testing.T) {
	p := Problem{Tolerance: 0.5, Evaluate: func(x []float64) Fitness { return Fitness{Objective: x[1], Equal: x[:1]} }}
	want := [][]float64{{0.4, 5}, {0.1, 6}, {-0.6, 9}, {2, 1}}
	for k, ind := range ranked(p.evaluate([][]float64{want[3], want[1], want[2], want[0]})) {
		if !slices.Equal(ind.X, want[k]) {
			t.Errorf("rank %d is %v, want %v", k+1, ind.X, want[k])
		}
	}
}

// A run can stall where the next value needs many bits to flip at once.
func TestBinaryMostlySolvesG08(t *testing.T) {
	solved := 0
	for seed := range uint64(20) {
		if best := must(Binary(g08, &Settings{Seed: seed})).Best; best.Feasible && math.Abs(best.Objective+0.095825) < 1e-4 {
			solved++
		}
	}
	if solved <= 10 {
		t.Errorf("%d of 20 seeds reached −0.095825", solved)
	}
}
