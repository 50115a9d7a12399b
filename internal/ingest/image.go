package ingest

import (
	"cmp"
	"fmt"
	"image"
	"math"
	"slices"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/decode/picture"
)

const colorDimension = 5

// grey is an image of one channel.
type grey = picture.Raster[float64]

// anyGrey stands for any mode but Color, whichever the image suggests.
const anyGrey ImageMode = "grey"

// sight is one way to read an image. Another may replace it, once all the images of the request have been seen.
type sight struct {
	*entry
	foreground
	points cloud
	// refusal is why the image cannot be read in this way.
	refusal error
	// warnings hold if this sight stays.
	warnings []*warning
}

// look reads an image in a mode, or in the one that it suggests. Its error is one that no other mode would avoid.
func (c canvases) look(r *reader, img *entry, mode ImageMode) (*sight, error) {
	p, mayBeColor := img.image, !isSet(mode)
	if mode == anyGrey || mode == auto {
		mode = ""
	}
	if mode == "" && holdsMasses(p) {
		mode = Density
	}
	if mode == Density {
		p = p.AsNumbers()
	}
	own, s := r.part(), &sight{entry: img}
	var colors picture.Raster[picture.Pixel]
	err := p.Use(r.ctx, func(d picture.Decoded) error {
		var seen glance
		if !d.Grey && (mode == "" || mode == Density) {
			seen = glanceAt(d)
		}
		switch size := fit(d.Size(), c.grey); {
		case mode == Color || mayBeColor && seen.isPhoto:
			if colors, size = seen.thumbnail, fit(d.Size(), c.color); colors.Size != size {
				colors = d.Colors(size)
			}
			s.foreground = foreground{mode: Color, how: "each pixel is a point (x, y, R, G, B) of the same mass"}
		case mode == Density && seen.colorMap == nil:
			s.foreground, s.refusal = own.findDensity(img.Name, d, size)
		default:
			s.foreground, s.refusal = own.findForeground(d, size, mode, seen)
		}
		return nil
	})
	switch {
	case err != nil && r.ctx.Err() == nil:
		// A damaged image is refused with the blank ones, once the mode is settled.
		s.refusal, err = err, nil
	case err != nil || s.refusal != nil:
	case s.mode == Color:
		if !isSet(r.options.ImageMode) && !slices.ContainsFunc(colors.Pixels, func(q picture.Pixel) bool { return q != colors.Pixels[0] }) {
			s.refusal = blankImage()
		}
		s.points, err = r.colorCloud(colors, c.color)
	default:
		s.points, err = r.greyCloud(s.masses, c.grey)
	}
	s.masses, s.warnings = grey{}, own.warnings
	return s, decode.InFile(img.Name, err)
}

// holdsMasses tells numbers from a picture. Of arrays, only those of bytes are pictures; of image files, all but those
// of floats.
func holdsMasses(p *picture.Picture) bool {
	if p.Numbers == nil {
		return false
	}
	e := p.Numbers.Element
	return e.Kind == array.Float || p.Exact && (e.Kind != array.Unsigned || e.Size > 1)
}

func (r *reader) findDensity(name string, d picture.Decoded, size image.Point) (foreground, error) {
	var found tally
	if scan := d.Row; d.Grey {
		// Negative values go before they can cancel positive ones.
		d.Row = func(y int, row []float64) {
			scan(y, row)
			found.clip(row)
		}
	}
	masses := d.Brightness(size)
	if !d.Grey {
		found.clip(masses.Pixels)
	}
	if edge := decode.Pick(masses.Pixels, masses.Border()); !isSet(r.options.ImageMode) && (edge[0] == 1 || edge[0] == 0xff) &&
		spanOf(edge).width() == 0 && spanOf(masses.Pixels).high == edge[0] && spanOf(masses.Pixels).low < edge[0] {
		r.warnOf(name, "The values in %s were read as masses, and are highest all along the border. If that is white paper, set image_mode to dark.").offerMode(Dark)
	}
	return foreground{mode: Density, masses: masses, how: "the values are the masses"}, r.reportTally(found, name, pixel)
}

// centres returns the coordinates of the columns and the rows of an image that is centred on a canvas.
func centres(size, canvas image.Point) (xs, ys []float64) {
	along := func(length, room int) []float64 {
		positions := make([]float64, length)
		for i := range positions {
			positions[i] = (float64(i+(room-length)/2) + 0.5) / float64(max(canvas.X, canvas.Y))
		}
		return positions
	}
	return along(size.X, canvas.X), along(size.Y, canvas.Y)
}

// greyCloud takes the pixels that have mass, and may take over their memory.
func (r *reader) greyCloud(masses grey, canvas image.Point) (cloud, error) {
	var atoms int
	for _, mass := range masses.Pixels {
		if mass > 0 {
			atoms++
		}
	}
	if err := r.reserve(atoms, 2); err != nil {
		return cloud{}, err
	}
	c := cloud{dim: 2, coords: make([]float64, 0, 2*atoms), masses: masses.Pixels[:0]}
	if 4*atoms < 3*len(masses.Pixels) {
		c.masses = make([]float64, 0, atoms)
	}
	xs, ys := centres(masses.Size, canvas)
	for row, y := range ys {
		for column, mass := range masses.Row(row) {
			if mass > 0 {
				c.coords, c.masses = append(c.coords, xs[column], y), append(c.masses, mass)
			}
		}
	}
	return c, nil
}

func (r *reader) colorCloud(colors picture.Raster[picture.Pixel], canvas image.Point) (cloud, error) {
	if err := r.reserve(len(colors.Pixels), colorDimension); err != nil {
		return cloud{}, decode.InField("max_side", err)
	}
	c := cloud{dim: colorDimension, coords: make([]float64, 0, colorDimension*len(colors.Pixels)), masses: slices.Repeat([]float64{1}, len(colors.Pixels))}
	xs, ys := centres(colors.Size, canvas)
	weight := cmp.Or(r.options.ColorWeight, DefaultColorWeight)
	for row, y := range ys {
		for column, p := range colors.Row(row) {
			p = p.OverWhite()
			c.coords = append(c.coords, xs[column], y, p.R/picture.White*weight, p.G/picture.White*weight, p.B/picture.White*weight)
		}
	}
	return c, nil
}

// settle makes the sight its image's measure.
func (s *sight) settle(r *reader, canvas image.Point) (err error) {
	if s.refusal != nil {
		return r.refuse(s.at, decode.InFile(s.Name, s.refusal))
	}
	for _, w := range s.warnings {
		r.warn(w)
	}
	if !isSet(r.options.ImageMode) {
		r.doubtForeground(s.Name, s.foreground)
	}
	s.Canvas = &Canvas{Width: canvas.X, Height: canvas.Y, Mode: s.mode}
	if s.mode == Color {
		s.Canvas.ColorWeight = cmp.Or(r.options.ColorWeight, DefaultColorWeight)
	}
	s.Reading = fmt.Sprintf("%s, read in %s mode: %s.", describePicture(s.image, fit(s.image.Size(), canvas), canvas), s.mode, s.how)
	s.Measure, err = s.points.distinctMeasure()
	return r.refuse(s.at, decode.InFile(s.Name, err))
}

// codecNoise is that of an image at a size. Averaging weakens it less than it would if the errors were independent.
func codecNoise(p *picture.Picture, size image.Point) float64 {
	return p.CodecNoise / math.Sqrt(max(1, float64(p.Size().X)/float64(size.X)))
}
