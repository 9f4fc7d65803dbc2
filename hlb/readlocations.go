package hlb

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"
)

const (
	earthRadius = 6371.0088 // km, the mean

	// largestCoordinate, in km, is about once round the Earth. It catches grid
	// references in metres.
	largestCoordinate = 40_000

	// largestRadius, in km, keeps the projection's distances within 0.5% of the sphere's.
	largestRadius = 1000
)

var (
	planeFields = [2]field{
		{"X", []string{"x km"}, -largestCoordinate, largestCoordinate},
		{"Y", []string{"y km"}, -largestCoordinate, largestCoordinate},
	}
	globeFields = [2]field{
		{"Longitude", []string{"lon", "long", "lng"}, -180, 180},
		{"Latitude", []string{"lat"}, -90, 90},
	}
)

// ReadLocations reads where the orchards are, from the file that [ReadOrchards]
// reads: columns X and Y in km, or Latitude and Longitude in decimal degrees.
// Degrees become km east and north of the centre of the orchards, which must all
// lie within 1,000 km of it.
func ReadLocations(path string) ([]Location, error) {
	f, err := readOrchardFile(path)
	if err != nil {
		return nil, inFile(path, err)
	}
	locations, err := f.locations()
	return locations, inFile(path, err)
}

func (f *orchardFile) locations() ([]Location, error) {
	count := func(pair [2]field) (n int) {
		for _, field := range pair {
			if f.has(field.name) {
				n++
			}
		}
		return n
	}
	switch plane, globe := count(planeFields), count(globeFields); {
	case plane == 2 && globe == 0:
		return f.coordinates(planeFields)
	case plane == 0 && globe == 2:
		return f.projected()
	}
	return nil, fmt.Errorf("row %d has the columns %q; locations need exactly one pair: X and Y in km, or Latitude and Longitude",
		f.header.Line, f.header.Cells)
}

func (f *orchardFile) coordinates(pair [2]field) ([]Location, error) {
	locations := make([]Location, len(f.rows))
	for i, row := range f.rows {
		if err := f.fill(row, pair[:], []*float64{&locations[i].X, &locations[i].Y}); err != nil {
			return nil, err
		}
	}
	return locations, nil
}

// projected maps degrees to km by the azimuthal equidistant projection. It works
// on vectors, so a region may straddle the 180th meridian.
func (f *orchardFile) projected() ([]Location, error) {
	locations, err := f.coordinates(globeFields)
	if err != nil {
		return nil, err
	}
	points := make([]r3.Vec, len(locations))
	var sum r3.Vec
	for i, degrees := range locations {
		points[i] = onSphere(degrees.X*math.Pi/180, degrees.Y*math.Pi/180)
		sum = r3.Add(sum, points[i])
	}
	longitude, latitude := math.Atan2(sum.Y, sum.X), math.Atan2(sum.Z, math.Hypot(sum.X, sum.Y))
	up, east, north := onSphere(longitude, latitude), onSphere(longitude+math.Pi/2, 0), onSphere(longitude, latitude+math.Pi/2)

	farthest, radius := 0, 0.0
	for i, p := range points {
		x, y := r3.Dot(p, east), r3.Dot(p, north)
		km := earthRadius * math.Atan2(math.Hypot(x, y), r3.Dot(p, up))
		sin, cos := math.Sincos(math.Atan2(y, x))
		locations[i] = Location{X: km * cos, Y: km * sin}
		if km > radius {
			farthest, radius = i, km
		}
	}
	if radius > largestRadius {
		return nil, fmt.Errorf("row %d lies %.0f km from the centre of the orchards; the limit is %d km. Check the signs of its Latitude and Longitude",
			f.rows[farthest].Line, radius, largestRadius)
	}
	return locations, nil
}

func onSphere(longitude, latitude float64) r3.Vec {
	sin, cos := math.Sincos(latitude)
	return r3.Vec{X: cos * math.Cos(longitude), Y: cos * math.Sin(longitude), Z: sin}
}
