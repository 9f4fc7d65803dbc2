// Package render turns a drawing into the bytes of a PNG, SVG or PDF file.
package render

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"example.org/hlblab/hlb/show/internal/typeset"
)

// Resolutions, in dots per inch.
const (
	cssDPI    = 96
	screenDPI = int(vg.Inch / typeset.Pixel)
	printDPI  = 300
)

// A Drawing is a picture of a given size on white.
type Drawing struct {
	Width, Height vg.Length
	Draw          func(draw.Canvas)
}

// ScreenSize is the size in CSS pixels.
func (d Drawing) ScreenSize() (width, height int) {
	return int(d.Width.Dots(cssDPI) + 0.5), int(d.Height.Dots(cssDPI) + 0.5)
}

// Screen returns a small PNG with two pixels for each CSS pixel.
func (d Drawing) Screen() ([]byte, error) {
	c := d.raster(screenDPI)
	d.Draw(draw.New(typeset.Outlined{CanvasSizer: crisp{c}}))
	var file bytes.Buffer
	err := png.Encode(&file, quantize(c.Image().(*image.RGBA)))
	return file.Bytes(), err
}

// File returns the content of a file with this extension.
func (d Drawing) File(extension string) ([]byte, error) {
	var c vg.CanvasWriterTo
	switch strings.ToLower(extension) {
	case ".png":
		c = vgimg.PngCanvas{Canvas: d.raster(printDPI)}
	case ".svg":
		c = vgsvg.New(d.Width, d.Height)
	case ".pdf":
		c = vgpdf.New(d.Width, d.Height)
	default:
		return nil, fmt.Errorf("the extension is %q; it must be .png, .svg or .pdf", extension)
	}
	page := draw.New(typeset.Outlined{CanvasSizer: c})
	page.SetColor(color.White)
	page.Fill(page.Path())
	d.Draw(page)
	var file bytes.Buffer
	_, err := c.WriteTo(&file)
	return file.Bytes(), err
}

func (d Drawing) raster(dpi int) *vgimg.Canvas {
	return vgimg.NewWith(vgimg.UseWH(d.Width, d.Height), vgimg.UseDPI(dpi))
}

// crisp moves level and upright rules onto the pixel grid.
type crisp struct{ *vgimg.Canvas }

func (c crisp) Stroke(path vg.Path) {
	if len(path) == 2 && path[1].Type == vg.LineComp && (path[0].Pos.X == path[1].Pos.X || path[0].Pos.Y == path[1].Pos.Y) {
		path = slices.Clone(path)
		for i, part := range path {
			path[i].Pos = vg.Point{X: typeset.Snap(part.Pos.X), Y: typeset.Snap(part.Pos.Y)}
		}
	}
	c.Canvas.Stroke(path)
}
