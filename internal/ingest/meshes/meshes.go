// Package meshes makes measures of meshes and scans. It guesses which property of the vertices is their mass.
package meshes

import (
	"fmt"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/mesh"
	"github.com/barycenter/barycenter/internal/ingest/clouds"
	"github.com/barycenter/barycenter/internal/ingest/model"
	"github.com/barycenter/barycenter/internal/ingest/naming"
	"github.com/barycenter/barycenter/internal/ingest/session"
)

// Read takes a mesh's vertices, or points on its faces. It returns nothing if data is of another format.
func Read(r *session.Session, name string, data []byte) ([]*session.Entry, error) {
	limits := mesh.Limits{Vertices: r.Limits.Atoms, Axes: r.Limits.Dimension + 1, Bytes: r.Limits.UnpackedBytes}
	m, err := mesh.Decode(name, data, limits)
	if m == nil || err != nil {
		return nil, err
	}
	mass, err := findMassProperty(r, name, m)
	if err != nil {
		return nil, err
	}
	if err := r.Reserve(m.Count, len(m.Axes)); err != nil {
		return nil, err
	}
	c, err := verticesOf(m, mass, len(data))
	if err != nil {
		return nil, err
	}
	// Only the points that are taken count towards the limits.
	found := c.Len()
	r.Release(m.Count, c.Dim)

	masses := "equal masses"
	if mass >= 0 {
		masses = "the masses in " + m.Properties[mass]
	}
	axes := decode.Pick(m.Properties, m.Axes)
	how := m.Format + " vertices with the coordinates " + decode.List(axes) + " and " + masses
	if found < m.Count {
		how += fmt.Sprintf(", without %s that the scanner did not measure", decode.Count(m.Count-found, "point"))
	}
	switch samples := r.Options.SurfacePoints; {
	case samples > 0 && m.Faces != nil:
		if err := r.Reserve(samples, c.Dim); err != nil {
			return nil, err
		}
		var faces int
		c.Coords, faces, err = m.Sample(r.Context, c.Coords, samples, r.Options.SurfaceSeed)
		if err != nil {
			return nil, err
		}
		c.Masses = nil
		how = fmt.Sprintf("%s mesh of %s, sampled by area with seed %d", m.Format, decode.Count(faces, "face"),
			r.Options.SurfaceSeed)
	case samples > 0:
		r.WarnOf(name, "In %s, there are no faces for surface_points to sample, so the vertices were taken.")
		fallthrough
	default:
		if err := r.Reserve(found, c.Dim); err != nil {
			return nil, err
		}
	}
	e, err := clouds.Entry(r, name, how, c)
	if err == nil && m.Faces != nil && r.Options.SurfacePoints == 0 {
		e.Reading += " Set surface_points to sample its faces instead."
	}
	return []*session.Entry{e}, err
}

// verticesOf takes the masses from a property, unless its index is negative.
func verticesOf(m *mesh.Mesh, mass, fileSize int) (clouds.Cloud, error) {
	// A header may state far more than its file holds.
	c := clouds.Cloud{Dim: len(m.Axes), Coords: make([]float64, 0, min(m.Count*len(m.Axes), fileSize))}
	if mass >= 0 {
		c.Masses = make([]float64, 0, min(m.Count, fileSize))
	}
	err := m.Vertices(func(values []float64) {
		for _, property := range m.Axes {
			c.Coords = append(c.Coords, values[property])
		}
		if mass >= 0 {
			c.Masses = append(c.Masses, values[mass])
		}
	})
	if err == nil && len(c.Coords) == 0 {
		err = decode.Invalid("the %s file has no points; save it with some", m.Format)
	}
	return c, err
}

// findMassProperty returns the index of the property that holds the masses, or −1.
func findMassProperty(r *session.Session, name string, m *mesh.Mesh) (int, error) {
	wanted := strings.ToLower(r.Options.MassColumn)
	byName := slices.IndexFunc(m.Properties, naming.IsMass)
	byOption := slices.Index(m.Properties, wanted)
	switch {
	case !model.IsSet(wanted):
		return byName, nil
	case wanted == model.None:
		return byOption, nil
	}
	setAside := r.PassesOver(name, "mass_column", wanted, byOption >= 0)
	switch {
	case setAside:
		return byName, nil
	case byOption >= 0:
		return byOption, nil
	}
	return 0, decode.Invalid("the vertices have no property %s; set mass_column to one of %s", decode.Quote(wanted),
		decode.List(m.Properties)).SettledBy("mass_column")
}
