package main

import (
	"math"
	"strings"
	"testing"

	"example.org/hlblab/hlb"
	"example.org/hlblab/hlb/table"
)

func checkout(t *testing.T) *bench {
	t.Helper()
	b := &bench{root: hlb.Must(findRoot())}
	if err := readJSON(b.path(tunedFile), &b.tuned); err != nil {
		t.Fatal(err)
	}
	return b
}

func TestFailedSolveIsNeverAccurate(t *testing.T) {
	jobs := []job{{rogued: [2]float64{1, 2}}, {rogued: [2]float64{3, 4}}}
	if p := judge(jobs, 6, []float64{1, 2.25, 2.5, 4}); p.largestError != 0.5 || p.seconds != 3 || p.worst.rogued[0] != 3 {
		t.Errorf("got %+v", p)
	}
	if p := judge(jobs, 6, []float64{math.NaN(), 2, 3, 4}); p.largestError <= accuracy {
		t.Errorf("got %+v", p)
	}
}

func TestTunerFindsTheFastestAccurateSettings(t *testing.T) {
	// This solver's error grows with each tolerance, and its time falls.
	solver := func(s solverSettings) solveFunc {
		return func([]job) (pass, error) {
			seconds := -math.Log(s.RTol*s.ATol*s.Below) / float64(1+bit(s.Jacobian))
			return pass{seconds: seconds, largestError: max(s.RTol*900, s.ATol*90, s.Below*9)}, nil
		}
	}
	variants := []variant{{solverSettings{}, thresholds}, {solverSettings{Jacobian: true}, thresholds}}
	want := solverSettings{Jacobian: true, RTol: 1e-5, ATol: 1e-4, Months: noHorizon, Below: 1e-3}
	if got := hlb.Must(tuneSolver(solver, variants, make([]job, 3))); got != want {
		t.Errorf("got %v; want %v", got, want)
	}
}

func TestSearchIsScoredByItsControls(t *testing.T) {
	e := hlb.Must(checkout(t).examples())[1]
	for successes, levels := range [][]float64{{0.99, 0, 0.99, 0}, {0.9925606222539014, 0, 0.9964090783625733, 0}} {
		search := searchFunc(func(example, uint64) (hlb.Model, float64, error) { return controlled(e.Strategy, levels), 1, nil })
		if got := hlb.Must(search.try(e, 1)); got.successes != successes {
			t.Errorf("%v gives %+v", levels, got)
		}
	}
}

func TestCVODESolvesTheWorkload(t *testing.T) {
	b := checkout(t)
	jobs := hlb.Must(b.workload())[:20]
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	p, err := b.startCVODE()
	if err != nil {
		t.Skip("needs a C compiler and SUNDIALS:", err)
	}
	defer p.close()
	for _, s := range []solverSettings{solvers[0].plain, b.tuned.Solvers["cvode"]} {
		if got := hlb.Must(p.solver(s)(jobs)); got.largestError > accuracy {
			t.Errorf("%v is off by %v", s, got.largestError)
		}
	}
}

func TestMissingPeersAreNamed(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	t.Setenv("CC", "no-such-compiler")
	var out strings.Builder
	if err := (&bench{python: "no-such-python"}).run(&out, []string{"solvers"}); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"| hlb |", "cvode is missing", "numbalsoda is missing", "scipy is missing"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}

func TestUnknownPartListsTheParts(t *testing.T) {
	if _, err := choose([]string{"speed"}); err == nil || !strings.Contains(err.Error(), "solvers, optimizers") {
		t.Errorf("got %v", err)
	}
}

func TestMarkdown(t *testing.T) {
	source := table.New("Title", "a", "b")
	source.Add("x|y", rounded(12345.6))
	if got, want := markdown(source), "### Title\n\n| a | b |\n| --- | --- |\n| x\\|y | 12300 |\n"; got != want {
		t.Errorf("got %q; want %q", got, want)
	}
}
