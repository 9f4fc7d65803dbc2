package show

import (
	"image/color"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.org/hlblab/hlb/show/internal/typeset"
)

// Okabe and Ito's colours, which readers with any common colour blindness can
// tell apart. All are opaque, because gonum/plot darkens translucent ones in PDF.
var (
	blue      = rgb(0x0072b2)
	vermilion = rgb(0xd55e00)
	green     = rgb(0x009e73)
	orange    = rgb(0xe69f00)
	purple    = rgb(0xcc79a7)
	sky       = rgb(0x56b4e9)

	ink       = rgb(0x222222)
	grey      = rgb(0x666666)
	gridGrey  = rgb(0xe8e8e8)
	white     = rgb(0xffffff)
	palette   = []color.RGBA{blue, vermilion, green, orange, purple, sky, ink}
	dashCycle = [][]vg.Length{nil, {5, 2.5}, {1.5, 2}, {6, 2, 1.5, 2}}
)

// Sizes in points.
const (
	titleText    vg.Length = 11
	labelText    vg.Length = 9.5
	tickText     vg.Length = 8.5
	noteText     vg.Length = 8
	smallestText vg.Length = 6.5
	wordGap      vg.Length = 3
	curveWidth   vg.Length = 1.5
	hairline     vg.Length = 0.75 // two pixels on screen
)

var referenceLine = draw.LineStyle{Color: grey, Width: 0.9, Dashes: []vg.Length{4, 2.5}}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 255}
}

// blend moves from a towards b by a share from 0 to 1.
func blend(a, b color.RGBA, share float64) color.RGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + share*(float64(y)-float64(x)) + 0.5) }
	return color.RGBA{R: mix(a.R, b.R), G: mix(a.G, b.G), B: mix(a.B, b.B), A: 255}
}

func colourOf(i int) color.RGBA { return palette[i%len(palette)] }

func solid(c color.Color, width vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width}
}

// lineOf is the style of the ith curve: dashes take over when colours run out.
func lineOf(i int) draw.LineStyle {
	return draw.LineStyle{Color: colourOf(i), Width: curveWidth, Dashes: dashCycle[i/len(palette)%len(dashCycle)]}
}

func textStyle(size vg.Length) text.Style {
	return text.Style{
		Color:   ink,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		Handler: typeset.Handler,
	}
}

func centred(size vg.Length) text.Style {
	style := textStyle(size)
	style.XAlign = text.XCenter
	return style
}

// write draws text whose middle is at the height of the point.
func write(c draw.Canvas, style text.Style, at vg.Point, txt string) {
	const middleOfDigits = 0.36
	at.Y -= (style.Height(txt)-style.Height("0"))/2 + middleOfDigits*style.Font.Size
	c.FillText(style, at, txt)
}
