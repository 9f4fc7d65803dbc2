package render

import (
	"image"
	"image/color"
	"image/draw"
	"math/rand/v2"
	"testing"
)

func TestQuantizeKeepsFlatColoursExactly(t *testing.T) {
	picture := image.NewRGBA(image.Rect(0, 0, 200, 10))
	for band := range 20 {
		shade := color.RGBA{R: uint8(band), G: 100, B: 200, A: 255}
		draw.Draw(picture, image.Rect(10*band, 0, 10*band+10, 10), image.NewUniform(shade), image.Point{}, draw.Src)
	}
	reduced := quantize(picture)
	for x := range 200 {
		if got, want := reduced.At(x, 5), picture.At(x, 5); got != want {
			t.Fatalf("pixel %d is %v, want %v", x, got, want)
		}
	}
}

func TestQuantizeStaysCloseOnNoise(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	picture, pixels := image.NewRGBA(image.Rect(0, 0, 64, 64)), make([]pixel, 64*64)
	for i := range pixels {
		pixels[i] = pixel(random.Uint32())
		picture.SetRGBA(i%64, i/64, pixels[i].rgba())
	}
	reduced := quantize(picture)
	for i, p := range pixels {
		c := reduced.At(i%64, i/64).(color.RGBA)
		if d := p.squaredDistance(pixel(c.R) | pixel(c.G)<<8 | pixel(c.B)<<16); d > 60*60 || len(reduced.Palette) > paletteSize {
			t.Fatalf("%v became %v, in a palette of %d", p.rgba(), c, len(reduced.Palette))
		}
	}
}
