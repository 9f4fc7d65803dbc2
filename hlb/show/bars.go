package show

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

const maxCategories = 200

// A Group is a named set of values.
type Group struct {
	Name   string
	Values []float64
}

func checkGroups(groups []Group, most int) error {
	if err := checkCount("groups", len(groups), most); err != nil {
		return err
	}
	for i, g := range groups {
		if err := checkValues(nameOr(g.Name, "group", i), "Values", g.Values); err != nil {
			return err
		}
	}
	return nil
}

// Bars draws the groups side by side. Each has one value for each category.
func Bars(categories []string, groups ...Group) *Figure {
	return newFigure("Bars", func(f *Figure) error {
		if err := checkCount("categories", len(categories), maxCategories); err != nil {
			return err
		}
		if err := checkGroups(groups, len(palette)); err != nil {
			return err
		}
		p := f.newPanel("")
		p.x.names = slices.Clone(categories)
		values := make([][]string, len(categories))
		for i, g := range groups {
			if len(g.Values) != len(categories) {
				return fmt.Errorf("%s has %d values for %d categories; it needs one for each",
					nameOr(g.Name, "group", i), len(g.Values), len(categories))
			}
			for k, value := range g.Values {
				p.bar(bar{category: k, slot: i, slots: len(groups), value: value, fill: colourOf(i)})
				values[k] = append(values[k], strings.TrimSpace(g.Name+" "+number(value)))
			}
			f.explain(legendEntry{name: g.Name, patch: colourOf(i)})
		}
		f.colours = len(groups)
		details := make([]string, len(categories))
		for k, category := range categories {
			details[k] = category + ", " + strings.Join(values[k], ", ")
		}
		f.summary = sentence("Bars", details)
		return nil
	})
}

// A bar takes one of the slots of a category.
type bar struct {
	category, slot, slots int
	value                 float64
	interval              []float64 // its two ends; optional
	fill                  color.Color
}

// bar draws b away from whichever axis holds the names.
func (p *panel) bar(b bar) {
	const filled = 0.76 // of a category's width
	values, place := p.y, view.at
	if p.y.names != nil {
		values, place = p.x, func(v view, along, value float64) vg.Point { return v.at(value, along) }
	}
	values.fromZero = true
	values.cover(b.value)
	values.cover(b.interval...)
	width := filled / float64(b.slots)
	middle := float64(b.category) - filled/2 + width*(float64(b.slot)+0.5)
	p.add(func(v view) {
		v.fillBox(b.fill, place(v, middle-0.47*width, 0), place(v, middle+0.47*width, b.value))
		v.stroke(solid(grey, hairline), []vg.Point{place(v, middle-0.7/float64(b.slots), 0), place(v, middle+0.7/float64(b.slots), 0)})
		if b.interval == nil {
			return
		}
		whisker := solid(ink, 0.9)
		v.stroke(whisker, []vg.Point{place(v, middle, b.interval[0]), place(v, middle, b.interval[1])})
		for _, end := range b.interval {
			v.stroke(whisker, []vg.Point{place(v, middle-width/6, end), place(v, middle+width/6, end)})
		}
	})
	// Labels keep clear of the bar's edges and middle.
	for _, along := range []float64{middle - width/2, middle, middle + width/2} {
		o := obstacle{xs: []float64{along, along}, ys: []float64{b.value / 1e9, b.value}}
		if p.y.names != nil {
			o.xs, o.ys = o.ys, o.xs
		}
		p.obstacles = append(p.obstacles, o)
	}
}
