package hlb

import (
	"errors"
	"math"
	"testing"
)

func TestTreesAreConservedAndNothingGoesNegative(t *testing.T) {
	for seed := range 60 {
		rng := seeded(seed)
		m := randomModel(rng)
		if seed%2 == 1 {
			m.Season = Season{rng.Float64(), 12 * rng.Float64()}
			m.Controls[0] = Schedule{{Control: m.Controls[0], From: 1, To: 3, Every: 5, Times: 10}}
		}
		run := Must(m.Simulate(120))
		for range 200 {
			for i, s := range Must(run.At(120 * rng.Float64())) {
				o := m.Orchards[i]
				assertNear(t, "S + A + I + R", s[Susceptible]+s[Asymptomatic]+s[Symptomatic]+s[Rogued], o.Trees+o.InitialInfected, 1e-8)
				for c, count := range s {
					assertNear(t, Compartment(c).String()+" below zero", min(0, count), 0, 1e-8)
				}
			}
		}
	}
}

func TestPeakIsWhereTheEquationsBalance(t *testing.T) {
	run := Must(Baseline().Simulate(36))
	peak := Must(run.Peak(0, Symptomatic))
	s := Must(run.At(peak.Month))[0]
	assertNear(t, "σ·A − r·I", 0.2*s[Asymptomatic]-0.47*s[Symptomatic], 0, 1e-4)
	for _, value := range Must(run.Curve(0, Symptomatic)).Values {
		if value > peak.Value {
			t.Fatalf("the curve reaches %v, above its peak %v", value, peak)
		}
	}
}

func inBoth(c Control) Model { return Baseline().With(c, c) }

// The expected values come from an independent solution.
func TestReferenceCampaigns(t *testing.T) {
	spray := Chemical{P: 0.99, Q: 0.5}
	prompt := Must(inBoth(Schedule{{Control: spray, From: 0, To: 24}}).Simulate(36))
	late := Must(inBoth(Schedule{{Control: spray, From: 3, To: 27}}).Simulate(36))
	for i := range 2 {
		assertNear(t, "S(24)", Must(prompt.At(24))[i][Susceptible], []float64{1994.419, 1987.086}[i], 1e-3)
		assertNear(t, "R(36)", Must(prompt.At(36))[i][Rogued], []float64{1460.599, 1556.901}[i], 1e-3)
		assertNear(t, "S(27)", Must(late.At(27))[i][Susceptible], []float64{45.197, 0.671}[i], 1e-3)
	}
}

func TestOneDaySpraysAreNotSteppedOver(t *testing.T) {
	m := inBoth(Schedule{{Control: Chemical{Q: 0.9}, From: 500, To: 500 + Day, Every: 100, Times: 3}})
	m.Orchards[0].InitialInfected = 0 // nothing else happens, so the solver's steps are long
	run := Must(m.Simulate(800))
	const full, sprayed = 25000 / 0.266, 25000 / (1.9 * 0.266)
	for _, start := range []float64{500, 600, 700} {
		assertNear(t, "psyllids", Must(run.At(start + Day))[0][SusceptiblePsyllids], sprayed+(full-sprayed)*math.Exp(-1.9*0.266*Day), 1e-3)
	}
	assertNear(t, "effort", Must(run.Score(nil)).Effort[0], 3*Day*0.81, 1e-10)
}

func TestAnUnbrokenScheduleIsAConstantControl(t *testing.T) {
	constant := Must(inBoth(Combined{0.5, 0.2, 0.7, 0.3}).Simulate(30))
	pieces := Must(inBoth(Schedule{
		{Control: Mechanical{0.5, 0.2}, To: math.Inf(1)},
		{Control: Chemical{0.7, 0.3}, To: 0.1, Every: 0.1, Times: 400},
	}).Simulate(30))
	assertNear(t, "cost", Must(pieces.Score(nil)).Cost, Must(constant.Score(nil)).Cost, 1e-4)
	assertNear(t, "effort", Must(pieces.Score(nil)).Effort[1], 30*(0.25+0.04+0.49+0.09), 1e-9)
}

func TestDiseaseReturnsOnTimeAfterALongCampaign(t *testing.T) {
	// The trace decays and regrows exponentially, so equal extensions of the
	// campaign delay the return equally, however faint the trace.
	delay := func(months float64) float64 {
		run := Must(inBoth(Schedule{{Control: Chemical{P: 0.9999}, To: months}}).Simulate(months + 100))
		return Must(run.Peak(1, Asymptomatic)).Month - months
	}
	assertNear(t, "second extension", delay(700)-delay(500), delay(500)-delay(300), 0.01)
}

func TestSeasonalPsyllidsFollowTheExactSolution(t *testing.T) {
	m := Baseline()
	m.Season = Season{Amplitude: 0.8, PeakMonth: 4}
	run := Must(m.Simulate(240))
	const mu, frequency = 0.266, 2 * math.Pi / 12
	for month := 200.0; month < 212; month++ {
		s := Must(run.At(month))[0]
		want := 25000/mu + 25000*0.8/math.Hypot(mu, frequency)*math.Cos(frequency*(month-4)-math.Atan(frequency/mu))
		assertNear(t, "psyllids", s[SusceptiblePsyllids]+s[InfectedPsyllids], want, 1e-2)
	}
}

func TestQuantitiesForConstantRatesSaySo(t *testing.T) {
	seasonal := Baseline()
	seasonal.Season.Amplitude = 0.5
	for _, m := range []Model{seasonal, Baseline().With(nil, Schedule{{Control: Chemical{P: 0.5}, To: 1}})} {
		for name, err := range map[string]error{
			"R0": errorOf(m.R0()), "LocalR0": errorOf(m.LocalR0()), "NextGeneration": errorOf(m.NextGeneration()),
			"FinalSize": errorOf(m.FinalSize()), "ClosedFormHealthy": errorOf(m.ClosedFormHealthy()), "Score": errorOf(m.Score(nil)),
			"OutbreakProbability": errorOf(m.OutbreakProbability()), "Rank": errorOf(m.Rank(Chemical{})),
		} {
			if assertMentions(t, err, name, "Simulate"); !errors.Is(err, ErrNotConstant) {
				t.Errorf("%s: got %v, want ErrNotConstant", name, err)
			}
		}
	}
	if err := errorOf(Optimize(Problem{Model: seasonal, Strategy: ChemicalStrategy, Total: 9}, nil)); !errors.Is(err, ErrNotConstant) {
		t.Errorf("Optimize: got %v, want ErrNotConstant", err)
	}
}

func TestTidyTrajectoryEndsAtTheLastMonth(t *testing.T) {
	run := Must(Baseline().Simulate(2.5))
	rows := run.Tidy().Rows
	if last := rows[len(rows)-1]; len(rows) != 8 || last[0] != 2.5 || last[1] != "orchard 2" || last[2] != Must(run.At(2.5))[1][Susceptible] {
		t.Errorf("got %v", rows)
	}
}
