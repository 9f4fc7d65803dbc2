package typeset

import (
	"math"
	"sync"
	"unicode"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
)

// Proportions, in units of the font size.
const (
	scriptSize      = 0.72
	subscriptDrop   = 0.17
	superscriptRise = 0.38
	accentGap       = 0.05
)

// Pixel is the size of a pixel on screen. Glyphs start on whole pixels, so each
// is as crisp as the next and repeats compress well.
const Pixel = vg.Inch / 192

// A glyph is the outline of a character at font size 1, starting at the origin.
type glyph struct {
	path    vg.Path
	ink     vg.Rectangle
	advance vg.Length
}

// A shape is a line of text at font size 1.
type shape struct {
	glyphs  []placedGlyph
	advance vg.Length
}

type placedGlyph struct {
	path vg.Path
	at   vg.Point
	size vg.Length
}

type cacheKey struct {
	font *sfnt.Font
	text string
}

// Laying out a plot measures each label many times over.
var glyphs, lines sync.Map

func cached[T any](cache *sync.Map, key cacheKey, build func() T) T {
	if value, ok := cache.Load(key); ok {
		return value.(T)
	}
	value := build()
	cache.Store(key, value)
	return value
}

func lineShape(font *sfnt.Font, line string) shape {
	return cached(&lines, cacheKey{font, line}, func() (s shape) {
		for _, run := range parse(line) {
			size, rise := vg.Length(1), vg.Length(0)
			switch run.level {
			case subscript:
				size, rise = scriptSize, -subscriptDrop
			case superscript:
				size, rise = scriptSize, superscriptRise
			}
			var base vg.Rectangle // the ink of the last letter
			for _, r := range run.text {
				g := glyphShape(font, r)
				at := vg.Point{X: s.advance, Y: rise}
				if unicode.Is(unicode.Mn, r) && g.ink.Min.Y > 0 {
					at.X = (base.Min.X + base.Max.X - size*(g.ink.Min.X+g.ink.Max.X)) / 2
					at.Y = base.Max.Y + size*(accentGap-g.ink.Min.Y)
				} else {
					base = vg.Rectangle{Min: g.ink.Min.Scale(size), Max: g.ink.Max.Scale(size)}.Add(at)
					s.advance += size * g.advance
				}
				s.glyphs = append(s.glyphs, placedGlyph{g.path, at, size})
			}
		}
		return s
	})
}

// glyphShape gives the font's empty box for a character that it lacks.
func glyphShape(font *sfnt.Font, r rune) glyph {
	return cached(&glyphs, cacheKey{font, string(r)}, func() (s glyph) {
		em := fixed.Int26_6(font.UnitsPerEm())
		point := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: vg.Length(p.X), Y: -vg.Length(p.Y)}.Scale(1 / vg.Length(em))
		}
		index, _ := font.GlyphIndex(nil, r) // the empty box on failure
		bounds, advance, err := font.GlyphBounds(nil, index, em, 0)
		if err != nil {
			return s
		}
		segments, err := font.LoadGlyph(nil, index, em, nil)
		if err != nil {
			return s
		}
		topLeft, bottomRight := point(bounds.Min), point(bounds.Max)
		s.ink = vg.Rectangle{Min: vg.Point{X: topLeft.X, Y: bottomRight.Y}, Max: vg.Point{X: bottomRight.X, Y: topLeft.Y}}
		s.advance = vg.Length(advance) / vg.Length(em)
		for _, segment := range segments {
			a, b, c := point(segment.Args[0]), point(segment.Args[1]), point(segment.Args[2])
			switch segment.Op {
			case sfnt.SegmentOpMoveTo:
				s.path.Move(a)
			case sfnt.SegmentOpLineTo:
				s.path.Line(a)
			case sfnt.SegmentOpQuadTo: // as a cubic, because PDF has no quadratic curves
				from := s.path[len(s.path)-1].Pos
				s.path.CubeTo(from.Add(a.Scale(2)).Scale(1.0/3), b.Add(a.Scale(2)).Scale(1.0/3), b)
			case sfnt.SegmentOpCubeTo:
				s.path.CubeTo(a, b, c)
			}
		}
		return s
	})
}

// appendTo adds the outline of the line, turned about its start, to a path.
func (s shape) appendTo(path vg.Path, start vg.Point, size vg.Length, turn func(vg.Point) vg.Point) vg.Path {
	for _, g := range s.glyphs {
		origin := start.Add(turn(g.at.Scale(size)))
		origin = vg.Point{X: Snap(origin.X), Y: Snap(origin.Y)}
		move := func(p vg.Point) vg.Point { return origin.Add(turn(p.Scale(size * g.size))) }
		for _, part := range g.path {
			part.Pos = move(part.Pos)
			if part.Control != nil {
				part.Control = []vg.Point{move(part.Control[0]), move(part.Control[1])}
			}
			path = append(path, part)
		}
	}
	return path
}

// Snap rounds a length to whole pixels.
func Snap(length vg.Length) vg.Length { return Pixel * vg.Length(math.Round(float64(length/Pixel))) }
