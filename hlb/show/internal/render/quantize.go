package render

import (
	"cmp"
	"encoding/binary"
	"image"
	"image/color"
	"maps"
	"slices"
)

const (
	paletteSize = 256
	// A colour that fills a block this wide and high was chosen by the figure,
	// not made by antialiasing.
	flatWidth, flatHeight = 6, 3
	// Antialiased edges may move this far in RGB space. Fewer shades along an
	// edge compress far better, and at double density the eye cannot tell.
	edgeTolerance = 38
)

// A pixel is the four bytes R, G, B, A, from the lowest up.
type pixel uint32

func (p pixel) rgba() color.RGBA { return color.RGBA{uint8(p), uint8(p >> 8), uint8(p >> 16), 255} }

func (p pixel) squaredDistance(q pixel) int {
	a, b := p.rgba(), q.rgba()
	red, green, blue := int(a.R)-int(b.R), int(a.G)-int(b.G), int(a.B)-int(b.B)
	return red*red + green*green + blue*blue
}

// A span is a run of equal pixels. A figure has some fifty times fewer spans
// than pixels, so all work is done on spans.
type span struct {
	pixel  pixel
	length int32
}

// quantize reduces an opaque image to a palette, without dithering.
func quantize(picture *image.RGBA) *image.Paletted {
	spans := spansOf(picture.Pix)
	area, flat := map[pixel]int{}, map[pixel]bool{}
	offset := 0
	for _, s := range spans {
		area[s.pixel] += int(s.length)
		if s.length >= flatWidth && !flat[s.pixel] && repeatsBelow(picture, offset) {
			flat[s.pixel] = true
		}
		offset += 4 * int(s.length)
	}
	colours := slices.SortedFunc(maps.Keys(area), func(a, b pixel) int {
		return cmp.Or(area[b]-area[a], cmp.Compare(a, b))
	})
	palette := choosePalette(colours, flat)

	result := image.NewPaletted(picture.Rect, nil)
	for _, p := range palette {
		result.Palette = append(result.Palette, p.rgba())
	}
	index := make(map[pixel]uint8, len(colours))
	for _, p := range colours {
		i, _ := nearest(palette, p)
		index[p] = uint8(i)
	}
	rest := result.Pix
	for _, s := range spans {
		if i := index[s.pixel]; i != 0 {
			for k := range s.length {
				rest[k] = i
			}
		}
		rest = rest[s.length:]
	}
	return result
}

// repeatsBelow reports whether the pixels from this byte on start a flat block.
func repeatsBelow(picture *image.RGBA, offset int) bool {
	const width = 4 * flatWidth
	for row := 1; row < flatHeight; row++ {
		below := offset + row*picture.Stride
		if below+width > len(picture.Pix) || !slices.Equal(picture.Pix[offset:offset+width], picture.Pix[below:below+width]) {
			return false
		}
	}
	return true
}

func spansOf(bytes []byte) []span {
	spans := make([]span, 0, len(bytes)/64)
	for len(bytes) >= 4 {
		first, n := binary.LittleEndian.Uint32(bytes), 4
		for n+4 <= len(bytes) && binary.LittleEndian.Uint32(bytes[n:]) == first {
			n += 4
		}
		spans = append(spans, span{pixel(first), int32(n / 4)})
		bytes = bytes[n:]
	}
	return spans
}

// choosePalette takes each colour, the commonest first, that is not close to one
// already taken. It loosens "close" until all fit.
func choosePalette(colours []pixel, flat map[pixel]bool) []pixel {
	for slack := 0; ; slack += 2 + slack/2 {
		var palette []pixel
		for _, p := range colours {
			tolerance := slack
			if !flat[p] {
				tolerance += edgeTolerance
			}
			if i, distance := nearest(palette, p); i < 0 || distance > tolerance*tolerance {
				palette = append(palette, p)
			}
			if len(palette) > paletteSize {
				break
			}
		}
		if len(palette) <= paletteSize {
			return palette
		}
	}
}

// nearest returns the index −1 for an empty palette.
func nearest(palette []pixel, p pixel) (index, squaredDistance int) {
	index = -1
	for i, q := range palette {
		if d := p.squaredDistance(q); index < 0 || d < squaredDistance {
			index, squaredDistance = i, d
		}
	}
	return index, squaredDistance
}
