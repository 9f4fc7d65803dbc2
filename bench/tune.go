package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"math"
	"os"
	"slices"
)

const tunedFile = "bench/peers/tuned.json"

// tunedSettings are the outcome of the last search. Only settings are kept:
// every run measures their time and accuracy anew.
type tunedSettings struct {
	Solvers map[string]solverSettings
	Pymoo   pymooSettings
}

func (b *bench) saveTuned() error {
	text, err := json.MarshalIndent(b.tuned, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(b.path(tunedFile), append(text, '\n'), 0o644)
}

type stoppingRule struct{ months, below float64 }

var (
	thresholds = []stoppingRule{{noHorizon, 3e-3}, {noHorizon, 1e-3}, {noHorizon, 3e-4}, {noHorizon, 1e-4}, {noHorizon, 3e-5}, {noHorizon, 1e-5}, {noHorizon, 1e-6}}
	horizons   = []stoppingRule{{months: 1e3}, {months: 2e3}, {months: 3e3}, {months: 5e3}, {months: 1e4}, {months: 2e4}, {months: 1e5}}

	absoluteTolerances = []float64{1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8}
	relativeTolerances = []float64{
		1e-3, 7e-4, 5e-4, 3e-4, 2e-4, 1.5e-4, 1e-4, 7e-5, 5e-5, 3e-5, 2e-5, 1.5e-5,
		1e-5, 7e-6, 5e-6, 3e-6, 2e-6, 1.5e-6, 1e-6, 7e-7, 5e-7, 3e-7, 2e-7, 1e-7, 3e-8, 1e-8,
	}
)

const (
	// hopeless is how much slower than the best so far a setting may look on a
	// few jobs, before it and all tighter ones are dropped.
	hopeless = 1.6
	// finalists are timed again with care, as one pass is too noisy to choose by.
	finalists = 8
)

type candidate struct {
	settings solverSettings
	seconds  float64
}

// A tuner looks for the fastest settings at which every job is accurate.
type tuner struct {
	solver func(solverSettings) solveFunc
	jobs   []job
	hard   []job // those that failed some setting, the latest first
	passed []candidate
	best   float64 // seconds a job
}

func tuneSolver(solver func(solverSettings) solveFunc, variants []variant, jobs []job) (solverSettings, error) {
	t := tuner{solver: solver, jobs: jobs, best: math.Inf(1)}
	for _, v := range variants {
		if err := t.search(v); err != nil {
			return solverSettings{}, err
		}
		status("  tried %s; the best so far takes %s µs", v.Method, rounded(1e6*t.best))
	}
	if len(t.passed) == 0 {
		return solverSettings{}, errors.New("no setting is accurate enough")
	}
	bySpeed := func(a, b candidate) int { return cmp.Compare(a.seconds, b.seconds) }
	slices.SortFunc(t.passed, bySpeed)
	final := t.passed[:min(finalists, len(t.passed))]
	for i, c := range final {
		p, err := solver(c.settings).fastest(jobs)
		if err != nil {
			return c.settings, err
		}
		final[i].seconds = p.seconds
	}
	return slices.MinFunc(final, bySpeed).settings, nil
}

// search skips a variant that is far behind even at middling settings.
func (t *tuner) search(v variant) error {
	s, middle := v.solverSettings, v.rules[len(v.rules)/2]
	s.RTol, s.ATol, s.Months, s.Below = 1e-4, 1e-4, middle.months, middle.below
	if glance, err := t.glance(s); err != nil || glance.seconds > 2*hopeless*t.best {
		return err
	}
	for _, rule := range v.rules {
		s.Months, s.Below = rule.months, rule.below
		for _, s.ATol = range absoluteTolerances {
			if err := t.loosestAccurate(s); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *tuner) glance(s solverSettings) (pass, error) {
	return t.solver(s)(t.jobs[:min(len(t.jobs), 20)])
}

// loosestAccurate tightens rtol until s passes or is too slow.
func (t *tuner) loosestAccurate(s solverSettings) error {
	for _, s.RTol = range relativeTolerances {
		solve := t.solver(s)
		if ok, err := t.passesHardJobs(solve); err != nil {
			return err
		} else if !ok {
			continue
		}
		glance, err := t.glance(s)
		if err != nil || glance.seconds > hopeless*t.best {
			return err
		}
		p, err := solve(t.jobs)
		if err != nil {
			return err
		}
		if p.largestError <= accuracy {
			t.passed, t.best = append(t.passed, candidate{s, p.seconds}), min(t.best, p.seconds)
			return nil
		}
		t.hard = slices.Insert(t.hard, 0, p.worst)
	}
	return nil
}

// passesHardJobs rejects most settings for the price of a solve or two.
func (t *tuner) passesHardJobs(solve solveFunc) (bool, error) {
	for i := range t.hard {
		if p, err := solve(t.hard[i : i+1]); err != nil || p.largestError > accuracy {
			t.hard[0], t.hard[i] = t.hard[i], t.hard[0]
			return false, err
		}
	}
	return true, nil
}
