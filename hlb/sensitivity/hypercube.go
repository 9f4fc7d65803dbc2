package sensitivity

import (
	"encoding/binary"
	"math"
	"math/rand/v2"

	"example.org/hlblab/internal/parallel"
)

// hypercube draws a Latin hypercube, one column for each range: every range is
// cut into n equal strata and each is sampled once (McKay, Beckman and Conover,
// 1979). Unlike gonum's samplemv, it gives each column a random stream of its
// own, so that columns are drawn in parallel and one more input changes no other.
func hypercube(ranges []Range, n int, seed uint64) [][]float64 {
	columns := make([][]float64, len(ranges))
	each(len(ranges), func(j int) {
		columns[j] = ranges[j].stratified(n, stream(seed, j))
	})
	return columns
}

func (r Range) stratified(n int, random *rand.Rand) []float64 {
	values := make([]float64, n)
	last := math.Nextafter(r.Max, r.Min) // rounding must not reach Max
	for i := range values {
		share := (float64(i) + random.Float64()) / float64(n)
		other := random.IntN(i + 1) // Fisher–Yates, shuffling while filling
		values[i] = values[other]
		values[other] = min(r.Min+share*(r.Max-r.Min), last)
	}
	return values
}

// stream uses ChaCha8, whose streams are unrelated even for neighbouring seeds.
func stream(seed uint64, column int) *rand.Rand {
	var key [32]byte
	binary.LittleEndian.PutUint64(key[:], seed)
	binary.LittleEndian.PutUint64(key[8:], uint64(column))
	return rand.New(rand.NewChaCha8(key))
}

// each runs jobs that cannot fail on all cores.
func each(n int, job func(i int)) {
	_ = parallel.For(n, nil, func(i int) error {
		job(i)
		return nil
	})
}
