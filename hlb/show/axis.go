package show

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/plot"

	"example.org/hlblab/internal/numeric"
)

// An axis remembers the extent of what was drawn along it, and derives the
// range and ticks of a gonum axis from that. Panels may share one.
type axis struct {
	low, high, lowestPositive float64

	log      bool
	fromZero bool     // reach 0, unless logarithmic
	tight    bool     // leave no margin around the data
	whole    bool     // tick at whole numbers only
	names    []string // of categories at 0, 1, …
	headroom float64  // a further share of the range, left free at the top
	reversed bool
	adopted  bool // set up by the user, and not ours to change unasked

	fixed    bool
	from, to float64
}

// margin is the share of the range left free at each end.
const margin = 0.05

func newAxis() *axis {
	return &axis{low: math.Inf(1), high: math.Inf(-1), lowestPositive: math.Inf(1)}
}

func (a *axis) cover(values ...float64) {
	for _, v := range values {
		if numeric.Finite(v) {
			a.low, a.high = min(a.low, v), max(a.high, v)
			if v > 0 {
				a.lowestPositive = min(a.lowestPositive, v)
			}
		}
	}
}

func (a *axis) include(other *axis) {
	a.cover(other.low, other.lowestPositive, other.high)
	a.headroom = max(a.headroom, other.headroom)
}

func (a *axis) limit(from, to float64) error {
	if !numeric.Finite(to-from) || from >= to {
		return fmt.Errorf("the range is %v to %v; it must be finite and rising", from, to)
	}
	if a.log && from <= 0 {
		return fmt.Errorf("the range starts at %v; a logarithmic axis must start above 0", from)
	}
	a.fixed, a.from, a.to = true, from, to
	return nil
}

func (a *axis) makeLog() error {
	switch {
	case a.names != nil:
		return errors.New("this axis holds names; only numbers can be logarithmic")
	case a.high <= 0:
		return fmt.Errorf("the largest value is %v; a logarithmic axis needs one above 0", a.high)
	case a.fixed && a.from <= 0:
		return fmt.Errorf("the range starts at %v; a logarithmic axis must start above 0", a.from)
	}
	a.log = true
	return nil
}

func (a *axis) hidesValues() bool { return a.log && a.low <= 0 }

// shows reports whether v has a place on the axis, in its range or beyond.
func (a *axis) shows(v float64) bool { return numeric.Finite(v) && (v > 0 || !a.log) }

func (a *axis) span() (from, to float64) {
	pad := margin
	if a.tight {
		pad = 0
	}
	switch {
	case a.fixed:
		return a.from, a.to
	case a.names != nil:
		return -0.5 - 2*pad, float64(len(a.names)) - 0.5 + 2*pad
	case a.log && a.high <= 0:
		return 0.1, 1
	case a.log && a.high <= a.lowestPositive*(1+1e-9):
		return a.high / 2, a.high * 2
	case a.log:
		factor := math.Pow(a.high, pad) / math.Pow(a.lowestPositive, pad)
		if a.fromZero { // the shortest bar needs some length
			return a.lowestPositive / max(2, factor), a.high * factor
		}
		return a.lowestPositive / factor, a.high * factor
	case a.low > a.high || a.low == 0 && a.high == 0:
		return 0, 1
	}
	from, to = a.low, a.high
	if a.fromZero {
		from, to = min(from, 0), max(to, 0)
	}
	room := pad * (to - from)
	if to-from <= 1e-12*math.Abs(to) {
		room = math.Abs(to) / 10
	}
	if !a.fromZero || from < 0 {
		from -= room
	}
	return from, to + room + a.headroom*(to-from)
}

func (a *axis) apply(to *plot.Axis) {
	if a.adopted && !a.fixed && !a.log {
		return
	}
	to.Min, to.Max = a.span()
	switch {
	case a.log:
		to.Scale, to.Tick.Marker = logScale{}, logTicks{}
	case a.adopted:
	case a.names != nil:
		to.Scale, to.Tick.Marker = plot.LinearScale{}, nameTicks(a.names)
	default:
		to.Scale, to.Tick.Marker = plot.LinearScale{}, roundTicks{whole: a.whole}
	}
	if a.reversed {
		to.Scale = plot.InvertedScale{Normalizer: to.Scale}
	}
}

// logScale puts zero and negative values far off the axis, where gonum's panics.
type logScale struct{}

func (logScale) Normalize(from, to, x float64) float64 {
	if x <= 0 {
		return math.Copysign(100, from-to)
	}
	return (math.Log(x) - math.Log(from)) / (math.Log(to) - math.Log(from))
}
