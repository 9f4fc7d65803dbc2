package ga

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
)

// GeneBits is the length of a gene. Its values are spread evenly over the
// variable's range, both ends included.
const GeneBits = 16

const (
	mutationChance = 0.1
	// One in motherShare of the population are mothers. Their two children each
	// fill half of the next generation.
	motherShare = 4
)

// A Chromosome has one gene for each variable.
type Chromosome []uint16

func (c Chromosome) String() string {
	genes := make([]string, len(c))
	for i, gene := range c {
		genes[i] = fmt.Sprintf("%0*b", GeneBits, gene)
	}
	return strings.Join(genes, " ")
}

// Binary runs the genetic algorithm of Anzo-Hernández, Giménez-Mujica,
// Hernández-Gracidas and Oliveros-Oliveros, by default with 500 individuals for
// 15 generations. [Breeder] takes its steps one at a time.
func Binary(p Problem, settings *Settings) (*Result, error) {
	if _, err := p.valid(); err != nil {
		return nil, err
	}
	s, err := settings.valid(len(p.Lower), 500, 15)
	if err != nil {
		return nil, err
	}
	b, err := NewBreeder(p, s.Population, s.Seed)
	if err != nil {
		return nil, err
	}
	history := []Individual{b.population[0]}
	for g := 1; g <= s.Generations; g++ {
		b.Advance()
		history = append(history, b.population[0])
		s.Progress(g, s.Generations)
	}
	return newResult(b.population[0], history)
}

// A Breeder is the binary algorithm between two generations. Its methods are the
// paper's steps. Each draws from the same seeded stream.
type Breeder struct {
	problem    Problem
	rng        *rand.Rand
	population Population
}

// NewBreeder is step 0: it draws and evaluates a uniformly random population.
func NewBreeder(p Problem, size int, seed uint64) (*Breeder, error) {
	p, err := p.valid()
	if err == nil {
		err = checkPopulation(size, len(p.Lower))
	}
	if err != nil {
		return nil, err
	}
	b := &Breeder{problem: p, rng: newRand(seed)}
	chromosomes := make([]Chromosome, size)
	for k := range chromosomes {
		for range p.Lower {
			chromosomes[k] = append(chromosomes[k], uint16(b.rng.Uint32()))
		}
	}
	b.settle(nil, chromosomes)
	return b, nil
}

// Population returns the present generation, the fittest first.
func (b *Breeder) Population() Population { return slices.Clone(b.population) }

// Parents is step 1: the fittest individual is the father, and the next quarter
// of the population are the mothers.
func (b *Breeder) Parents() (father Individual, mothers Population) {
	return b.population[0], slices.Clone(b.population[1 : 1+len(b.population)/motherShare])
}

// A Crossing records one crossover.
type Crossing struct {
	Parents, Children [2]Chromosome
	// Cuts holds, for each gene, the segment of bits [from, to) that was swapped,
	// counted from the most significant.
	Cuts [][2]int
}

func (c Crossing) String() string {
	return fmt.Sprintf("father  %v\nmother  %v\nchild 1 %v\nchild 2 %v", c.Parents[0], c.Parents[1], c.Children[0], c.Children[1])
}

// Crossover is step 2: in each gene, the parents swap the bits between two
// random points. Genes that only one parent has are left alone.
func (b *Breeder) Crossover(father, mother Chromosome) Crossing {
	c := Crossing{
		Parents:  [2]Chromosome{father, mother},
		Children: [2]Chromosome{slices.Clone(father), slices.Clone(mother)},
		Cuts:     make([][2]int, min(len(father), len(mother))),
	}
	for i := range c.Cuts {
		var mask uint16
		c.Cuts[i], mask = b.segment()
		swapped := (father[i] ^ mother[i]) & mask
		c.Children[0][i] ^= swapped
		c.Children[1][i] ^= swapped
	}
	return c
}

// segment draws two different cut points, and masks the bits between them.
func (b *Breeder) segment() (cuts [2]int, mask uint16) {
	first := b.rng.IntN(GeneBits + 1)
	second := (first + 1 + b.rng.IntN(GeneBits)) % (GeneBits + 1)
	from, to := min(first, second), max(first, second)
	const all = uint16(math.MaxUint16)
	return [2]int{from, to}, (all >> from) &^ (all >> to)
}

// Mutate is step 3: it returns a copy in which each gene, with probability 0.1,
// has a random segment replaced by random bits.
func (b *Breeder) Mutate(c Chromosome) Chromosome {
	c = slices.Clone(c)
	for i := range c {
		if b.rng.Float64() < mutationChance {
			_, mask := b.segment()
			c[i] ^= uint16(b.rng.Uint32()) & mask
		}
	}
	return c
}

// Survival is step 4: random pairs of those who were neither father nor mother
// are crossed, until their children fill the places left in the next generation.
func (b *Breeder) Survival() []Chromosome {
	mothers := len(b.population) / motherShare
	rest, places := b.population[1+mothers:], len(b.population)-1-2*mothers
	var children []Chromosome
	for len(children) < places {
		first := b.rng.IntN(len(rest))
		second := (first + 1 + b.rng.IntN(len(rest)-1)) % len(rest)
		crossing := b.Crossover(rest[first].Chromosome, rest[second].Chromosome)
		children = append(children, crossing.Children[:]...)
	}
	return children[:places]
}

// Advance takes steps 1 to 4, keeps the father as he is, and evaluates the new
// generation, which is step 5.
func (b *Breeder) Advance() {
	father, mothers := b.Parents()
	var children []Chromosome
	for _, mother := range mothers {
		for _, child := range b.Crossover(father.Chromosome, mother.Chromosome).Children {
			children = append(children, b.Mutate(child))
		}
	}
	b.settle(Population{father}, append(children, b.Survival()...))
}

// settle makes the elite and the evaluated children the present generation.
func (b *Breeder) settle(elite Population, children []Chromosome) {
	p, evaluated := b.problem, make(Population, len(children))
	inParallel(len(children), func(k int) {
		x := make([]float64, len(p.Lower))
		for i, gene := range children[k] {
			x[i] = min(p.Upper[i], p.Lower[i]+(p.Upper[i]-p.Lower[i])*float64(gene)/math.MaxUint16)
		}
		evaluated[k] = p.individual(x)
		evaluated[k].Chromosome = children[k]
	})
	b.population = ranked(append(elite, evaluated...))
}
