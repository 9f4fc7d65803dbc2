package show

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"example.org/hlblab/hlb"
)

func TestTicksAreManyAndTrue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	asNumber := strings.NewReplacer(",", "", "−", "-", "×10^{", "e", "10^{", "1e", "}", "")
	for range 5000 {
		size := math.Pow(10, 40*random.Float64()-20)
		from := size * random.NormFloat64()
		to := from + size*math.Pow(10, 1-9*random.Float64())
		ticks := roundTicks{}.Ticks(from, to)
		if len(ticks) < 5 || len(ticks) > 11 {
			t.Fatalf("%v to %v has %d ticks", from, to, len(ticks))
		}
		for _, tick := range ticks {
			read, err := strconv.ParseFloat(asNumber.Replace(tick.Label), 64)
			if err != nil || math.Abs(read-tick.Value) > 1e-5*(to-from) || tick.Value < from || tick.Value > to {
				t.Fatalf("%v to %v has the tick %q at %v", from, to, tick.Label, tick.Value)
			}
		}
	}
}

func TestAnyFiniteValuesCanBeDrawn(t *testing.T) {
	hidden.Add(1)
	defer hidden.Add(-1)
	random := rand.New(rand.NewPCG(2, 2))
	awkward := []float64{0, 1, 1 + 1e-15, 1 + 1e-11, -1, 5e-324, 1e-300, 1e300, -1e300, 1e15, 1e15 + 1, 0.3}
	pick := func() float64 { return awkward[random.IntN(len(awkward))] }
	for range 150 {
		a, b := []float64{pick(), pick()}, []float64{pick(), pick()}
		figures := []*Figure{
			Lines(Series{X: a, Y: b, Style: LinePoints}).HLine(b[0], "level"), Histogram(Group{Values: a}), Bars([]string{"a", "b"}, Group{Values: a}),
			Lines(Series{X: a, Y: b, Style: Dashed}).XRange(0, 1).YRange(0, 1),
		}
		if slices.Max(b) > 0 {
			figures = append(figures, Lines(Series{X: a, Y: b}).LogY())
		}
		for k, f := range figures {
			err := attempt("test", func() error {
				svg, err := f.drawing().File(".svg")
				if text := string(svg); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
					t.Errorf("figure %d of %v and %v has a coordinate that is no number", k, a, b)
				}
				return err
			})
			if err != nil || f.Err() != nil {
				t.Fatalf("figure %d of %v and %v: %v, %v", k, a, b, f.Err(), err)
			}
		}
	}
}

func TestBinsCountEachValueOnce(t *testing.T) {
	counts, beyond := binCounts([]float64{0, 0.9, 1, 2, 3, 3.1}, []float64{0, 1, 2, 3})
	if !slices.Equal(counts, []int{2, 1, 2}) || beyond != 1 {
		t.Errorf("got %v and %d beyond, want [2 1 2] and 1", counts, beyond)
	}
}

func TestContourOfAConeIsOneCircle(t *testing.T) {
	cone := func(x, y float64) corner { return corner{vg.Point{X: vg.Length(x), Y: vg.Length(y)}, math.Hypot(x, y)} }
	var segments [][]vg.Point
	for x := -10.0; x < 10; x++ {
		for y := -10.0; y < 10; y++ {
			_, pieces := cut([4]corner{cone(x, y), cone(x, y+1), cone(x+1, y+1), cone(x+1, y)}, 7.3)
			segments = append(segments, pieces...)
		}
	}
	lines := joined(segments)
	if len(lines) != 1 || lines[0][0] != lines[0][len(lines[0])-1] {
		t.Fatalf("got %d lines, want one that closes", len(lines))
	}
	for _, at := range lines[0] {
		if radius := float64(distance(at, vg.Point{})); math.Abs(radius-7.3) > 0.03 {
			t.Errorf("%v lies at radius %v, want 7.3", at, radius)
		}
	}
}

func TestControlPeriodsRepeatUpToTheHorizon(t *testing.T) {
	m := hlb.Baseline().With(hlb.Schedule{{Control: spray, From: 1, To: 3, Every: 5, Times: 9}}, spray)
	if got, want := controlPeriods(m, 0, 12), [][2]float64{{1, 3}, {6, 8}, {11, 12}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := controlPeriods(m, 1, 12); got != nil {
		t.Errorf("a constant control is shaded in %v", got)
	}
}

func TestOptimumRunsUntilTheEpidemicIsNearlyOver(t *testing.T) {
	for _, r := range examples() {
		run := hlb.Must(new(Figure).fullCourse(r))
		nearlyOver := func(month float64) bool {
			return slices.EqualFunc(hlb.Must(run.At(month)), r.Outcome.Rogued, func(s hlb.State, final float64) bool { return s[hlb.Rogued] > 0.99*final })
		}
		if !nearlyOver(run.Months()) || nearlyOver(run.Months()/2) {
			t.Errorf("targets %v: %v months is too short or twice too long", r.Problem.Targets, run.Months())
		}
	}
}
