package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	"example.org/hlblab/hlb"
)

// accuracy, in trees, is how near every final size must be to the reference.
const accuracy = 0.01

// A job is one final size of the workload.
type job struct {
	model  hlb.Model
	rates  string // βτ, r, βv and μv of each orchard under its control, for the peers
	rogued [2]float64
}

func (b *bench) workload() ([]job, error) {
	text, err := os.ReadFile(b.path("hlb/testdata/workload.csv"))
	if err != nil {
		return nil, err
	}
	records, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		return nil, err
	}
	var jobs []job
	for _, record := range records[1:] {
		var v [6]float64
		for i := range v {
			if v[i], err = strconv.ParseFloat(record[i+1], 64); err != nil {
				return nil, err
			}
		}
		m := controlled(record[0], v[:4])
		jobs = append(jobs, job{model: m, rates: peerRates(m), rogued: [2]float64(v[4:])})
	}
	return jobs, nil
}

// controlled is Table 1's model under m1, n1, m2, n2 or p1, q1, p2, q2.
func controlled(strategy string, levels []float64) hlb.Model {
	if strategy == "mechanical" {
		return hlb.Baseline().With(hlb.Mechanical{M: levels[0], N: levels[1]}, hlb.Mechanical{M: levels[2], N: levels[3]})
	}
	return hlb.Baseline().With(hlb.Chemical{P: levels[0], Q: levels[1]}, hlb.Chemical{P: levels[2], Q: levels[3]})
}

func peerRates(m hlb.Model) string {
	var text string
	for i, o := range m.Orchards {
		betaTree, roguing := o.ProbingRate*o.TreeSusceptibility, o.RoguingRate
		betaPsyllid, muPsyllid := o.PsyllidsPerTree*o.PsyllidSusceptibility, o.PsyllidMortality
		switch c := m.Controls[i].(type) {
		case hlb.Mechanical:
			betaTree, roguing = (1-c.M)*betaTree, 1-c.N
		case hlb.Chemical:
			betaPsyllid, muPsyllid = (1-c.P)*betaPsyllid, (1+c.Q)*muPsyllid
		}
		text += fmt.Sprintf(" %v %v %v %v", betaTree, roguing, betaPsyllid, muPsyllid)
	}
	return text
}

// A pass is one run through some jobs.
type pass struct {
	seconds      float64 // for one job
	largestError float64 // infinite if a job failed
	worst        job
}

// judge compares the trees lost, two numbers for each job, with the reference.
func judge(jobs []job, seconds float64, lost []float64) pass {
	p := pass{seconds: seconds / float64(len(jobs))}
	for i, trees := range lost {
		j := jobs[i/2]
		off := math.Abs(trees - j.rogued[i%2])
		if math.IsNaN(off) {
			off = math.Inf(1)
		}
		if off > p.largestError {
			p.largestError, p.worst = off, j
		}
	}
	return p
}

func readJSON(path string, into any) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(text, into); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}
