package show

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.org/hlblab/hlb/sensitivity"
	"example.org/hlblab/internal/numeric"
)

// PRCC draws a row for each analysis: the coefficients with their 95% intervals,
// and the histogram of the output.
func PRCC(analyses ...*sensitivity.Correlations) *Figure {
	return newFigure("PRCC", func(f *Figure) error {
		if err := checkCount("analyses", len(analyses), 4); err != nil {
			return err
		}
		var sentences []string
		mostInputs := 0
		for i, a := range analyses {
			if a == nil || len(a.Coefficients) == 0 {
				return fmt.Errorf("analysis %d is nil or empty; it must come from PRCC", i+1)
			}
			p := f.newRowPanel(panelLetter(2*i) + " Partial rank correlation")
			p.x.fixed, p.x.from, p.x.to = true, -1, 1
			var details []string
			for k, c := range a.Coefficients {
				if err := checkValues(c.Name, "PRCC, Low, High", []float64{c.PRCC, c.Low, c.High}); err != nil {
					return err
				}
				p.y.names = append(p.y.names, c.Name)
				fill := blue
				if c.PRCC > 0 {
					fill = vermilion
				}
				p.bar(bar{category: k, slots: 1, value: c.PRCC, interval: []float64{c.Low, c.High}, fill: blend(fill, white, 0.2)})
				p.add(func(v view) { writeAcrossZero(v, k, c) })
				details = append(details, fmt.Sprintf("%s %+.3f", c.Name, c.PRCC))
			}
			output, err := f.outputHistogram(a.Samples, panelLetter(2*i+1)+" ")
			if err != nil {
				return err
			}
			p.plot.X.Label.Text = "PRCC with " + outputName(a.Samples) + ", and 95% interval"
			sentences = append(sentences, sentence("PRCC", details), output+".")
			mostInputs = max(mostInputs, len(a.Coefficients))
		}
		f.arrange(2)
		f.height = min(0.3+float64(len(analyses))*max(2.4, 0.8+0.16*float64(mostInputs)), largestSide)
		f.summary = strings.Join(sentences, " ")
		return nil
	})
}

func panelLetter(i int) string { return fmt.Sprintf("(%c)", 'a'+i) }

// writeAcrossZero writes a coefficient on the side of zero that its bar leaves free.
func writeAcrossZero(v view, row int, c sensitivity.Correlation) {
	style, at := textStyle(noteText), v.at(max(0, c.High), float64(row))
	at.X += wordGap
	if c.PRCC > 0 {
		style.XAlign, at = -1, v.at(min(0, c.Low), float64(row))
		at.X -= wordGap
	}
	if v.Contains(at) {
		write(v.Canvas, style, at, decimal(c.PRCC, 2))
	}
}

// newRowPanel appends a panel for horizontal bars, named from the top down.
func (f *Figure) newRowPanel(title string) *panel {
	p := f.newPanel(title)
	p.y.reversed, p.plot.Y.Tick.Length = true, 0
	return p
}

// Samples draws the histogram of the output of a Latin hypercube, with its median.
func Samples(s *sensitivity.Samples) *Figure {
	return newFigure("Samples", func(f *Figure) error {
		output, err := f.outputHistogram(s, "")
		f.summary, f.colours = "Histogram: "+output+".", 1
		return err
	})
}

func outputName(s *sensitivity.Samples) string { return cmp.Or(s.OutputName, "output") }

func (f *Figure) outputHistogram(s *sensitivity.Samples, titlePrefix string) (string, error) {
	if s == nil {
		return "", errors.New("the samples are nil; they must come from Sample")
	}
	if err := checkValues("the samples", "Output", s.Output); err != nil {
		return "", err
	}
	p := f.newPanel(titlePrefix + counted(len(s.Output), "sample"))
	p.plot.X.Label.Text = outputName(s)
	sorted := Group{outputName(s), slices.Sorted(slices.Values(s.Output))}
	details := f.histogram(p, []Group{sorted}, "sample", cutTail)
	p.vline(numeric.Median(sorted.Values), "median "+number(numeric.Median(sorted.Values)), referenceLine)
	p.y.headroom = 0.08
	return details[0], nil
}

// Sobol draws each input's first-order and total index with their 95% intervals,
// the most influential input first.
func Sobol(indices *sensitivity.Indices) *Figure {
	return newFigure("Sobol", func(f *Figure) error {
		if indices == nil || len(indices.Inputs) == 0 {
			return errors.New("the indices are nil or empty; they must come from Sobol")
		}
		inputs := slices.Clone(indices.Inputs)
		slices.SortStableFunc(inputs, func(a, b sensitivity.Index) int { return cmp.Compare(b.Total.Value, a.Total.Value) })
		p := f.newRowPanel("")
		kinds := []legendEntry{{name: "first order: the input alone", patch: sky}, {name: "total: with its interactions", patch: orange}}
		var details []string
		for k, input := range inputs {
			p.y.names = append(p.y.names, input.Name)
			for slot, e := range []sensitivity.Estimate{input.First, input.Total} {
				if err := checkValues(input.Name, "Value, Low, High", []float64{e.Value, e.Low, e.High}); err != nil {
					return err
				}
				p.bar(bar{category: k, slot: slot, slots: 2, value: e.Value, interval: []float64{e.Low, e.High}, fill: kinds[slot].patch})
			}
			details = append(details, fmt.Sprintf("%s %s and %s", input.Name, decimal(input.First.Value, 3), decimal(input.Total.Value, 3)))
		}
		f.legend = kinds
		f.labelAxes("Share of the variance of "+cmp.Or(indices.OutputName, "the output")+", and 95% interval", "")
		f.height = min(max(2.6, 1+0.27*float64(len(inputs))), largestSide)
		f.summary = sentence("Sobol indices, first order and total", details)
		return nil
	})
}
