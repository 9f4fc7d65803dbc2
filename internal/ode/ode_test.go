package ode

import (
	"errors"
	"math"
	"testing"
)

func within(tolerance float64) Settings {
	return Settings{RelTol: tolerance, AbsTol: func([]float64) float64 { return tolerance }, MaxSteps: 100_000}
}

// A satellite between the Earth and the Moon returns to its start after one period.
func TestArenstorfOrbitCloses(t *testing.T) {
	const moon, earth, period = 0.012277471, 1 - 0.012277471, 17.0652165601579625588917206249
	start := []float64{0.994, 0, 0, -2.00158510637908252240537862224}
	s := Start(0, start, within(1e-12))
	err := s.Advance(func(_ float64, y, dy []float64) {
		toEarth, toMoon := math.Pow(math.Hypot(y[0]+moon, y[1]), 3), math.Pow(math.Hypot(y[0]-earth, y[1]), 3)
		dy[0], dy[1] = y[2], y[3]
		dy[2] = y[0] + 2*y[3] - earth*(y[0]+moon)/toEarth - moon*(y[0]-earth)/toMoon
		dy[3] = y[1] - 2*y[2] - earth*y[1]/toEarth - moon*y[1]/toMoon
	}, period)
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range start {
		if got := s.At(period, i); math.Abs(got-want) > 1e-6 {
			t.Errorf("y[%d] = %v after one period, want %v", i, got, want)
		}
	}
}

func TestDenseOutputAndMaximum(t *testing.T) {
	s := Start(0, []float64{0, 1}, within(1e-10))
	if err := s.Advance(func(_ float64, y, dy []float64) { dy[0], dy[1] = y[1], -y[0] }, 6); err != nil {
		t.Fatal(err)
	}
	for x := 0.0; x <= 6; x += 0.0137 {
		if got := s.At(x, 0); math.Abs(got-math.Sin(x)) > 1e-9 {
			t.Fatalf("y(%v) = %v, want %v", x, got, math.Sin(x))
		}
	}
	if at, top := s.Max(0); math.Abs(at-math.Pi/2) > 1e-7 || math.Abs(top-1) > 1e-9 {
		t.Errorf("maximum %v at %v, want 1 at π/2", top, at)
	}
}

func TestDerivativeMayJumpBetweenCalls(t *testing.T) {
	s := Start(0, []float64{0}, within(1e-9))
	for _, leg := range []struct{ slope, end float64 }{{0, 100}, {1000, 100.001}, {-1, 200}} {
		if err := s.Advance(func(_ float64, _, dy []float64) { dy[0] = leg.slope }, leg.end); err != nil {
			t.Fatal(err)
		}
	}
	if at, top := s.Max(0); at != 100.001 || math.Abs(top-1) > 1e-9 {
		t.Errorf("maximum %v at %v, want 1 at 100.001", top, at)
	}
}

func TestBlowUpIsAnError(t *testing.T) {
	s := Start(0, []float64{1}, within(1e-9))
	if err := s.Advance(func(_ float64, y, dy []float64) { dy[0] = y[0] * y[0] }, 2); !errors.Is(err, ErrStepLimit) {
		t.Errorf("got %v, want ErrStepLimit", err)
	}
}
