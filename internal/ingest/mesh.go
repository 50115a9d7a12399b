package ingest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/mesh"
)

// readMesh takes a mesh's vertices, or points on its faces. It returns nothing if data is of another format.
func (r *reader) readMesh(name string, data []byte) ([]*entry, error) {
	m, err := mesh.Decode(name, data, mesh.Limits{Vertices: r.limits.Atoms, Axes: r.limits.Dimension + 1, Bytes: r.limits.UnpackedBytes})
	if m == nil || err != nil {
		return nil, err
	}
	mass := slices.IndexFunc(m.Properties, isMassName)
	if wanted := strings.ToLower(r.options.MassColumn); isSet(wanted) {
		switch named := slices.Index(m.Properties, wanted); {
		case wanted != none && r.passesOver(name, "mass_column", wanted, named >= 0):
		case named >= 0 || wanted == none:
			mass = named
		default:
			return nil, decode.Invalid("the vertices have no property %s; set mass_column to one of %s", decode.Quote(wanted), decode.List(m.Properties)).SettledBy("mass_column")
		}
	}
	if err := r.reserve(m.Count, len(m.Axes)); err != nil {
		return nil, err
	}
	c, err := verticesOf(m, mass, len(data))
	if err != nil {
		return nil, err
	}
	// Only the points that are taken count towards the limits.
	found := len(c.coords) / c.dim
	r.release(m.Count, c.dim)

	how := m.Format + " vertices with the coordinates " + decode.List(decode.Pick(m.Properties, m.Axes)) + " and equal masses"
	if mass >= 0 {
		how = strings.TrimSuffix(how, "equal masses") + "the masses in " + m.Properties[mass]
	}
	if found < m.Count {
		how += fmt.Sprintf(", without %s that the scanner did not measure", decode.Count(m.Count-found, "point"))
	}
	switch samples := r.options.SurfacePoints; {
	case samples > 0 && m.Faces != nil:
		if err := r.reserve(samples, c.dim); err != nil {
			return nil, err
		}
		var faces int
		if c.coords, faces, err = m.Sample(r.ctx, c.coords, samples, r.options.SurfaceSeed); err != nil {
			return nil, err
		}
		c.masses, how = nil, fmt.Sprintf("%s mesh of %s, sampled by area with seed %d", m.Format, decode.Count(faces, "face"), r.options.SurfaceSeed)
	case samples > 0:
		r.warnOf(name, "In %s, there are no faces for surface_points to sample, so the vertices were taken.")
		fallthrough
	default:
		if err := r.reserve(found, c.dim); err != nil {
			return nil, err
		}
	}
	e, err := r.cloudEntry(name, how, c)
	if err == nil && m.Faces != nil && r.options.SurfacePoints == 0 {
		e.Reading += " Set surface_points to sample its faces instead."
	}
	return []*entry{e}, err
}

// verticesOf takes the masses from a property, unless its index is negative.
func verticesOf(m *mesh.Mesh, mass, fileSize int) (cloud, error) {
	// A header may state far more than its file holds.
	c := cloud{dim: len(m.Axes), coords: make([]float64, 0, min(m.Count*len(m.Axes), fileSize))}
	if mass >= 0 {
		c.masses = make([]float64, 0, min(m.Count, fileSize))
	}
	err := m.Vertices(func(values []float64) {
		for _, property := range m.Axes {
			c.coords = append(c.coords, values[property])
		}
		if mass >= 0 {
			c.masses = append(c.masses, values[mass])
		}
	})
	if err == nil && len(c.coords) == 0 {
		err = decode.Invalid("the %s file has no points; save it with some", m.Format)
	}
	return c, err
}
