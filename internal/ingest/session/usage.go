package session

import (
	"cmp"
	"image"
	"sync/atomic"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/ingest/model"
)

// usage is what one reading has used of its limits.
type usage struct {
	files, bytes, measures, atoms, coordinates, pixels atomic.Int64
}

// ChargePixels counts an image, before it is decoded.
func (r *Session) ChargePixels(size image.Point) error {
	if err := r.Limits.CheckPixels(size.X, size.Y); err != nil {
		return err
	}
	if r.pixels.Add(int64(size.X*size.Y))/model.LargestImages > int64(r.Limits.Pixels) {
		return decode.TooLarge("the images have more than %s in all, which is the limit; scale them down",
			decode.Count(model.LargestImages*r.Limits.Pixels, "pixel"))
	}
	return nil
}

// CountMeasure counts one more measure. It also notices a cancellation.
func (r *Session) CountMeasure() error {
	return cmp.Or(r.Limits.CheckMeasures(int(r.measures.Add(1))), r.Context.Err())
}

// Reserve charges points to the limits, before memory is spent on them.
func (r *Session) Reserve(points, dimension int) error {
	if err := r.Limits.CheckDimension(dimension); err != nil {
		return err
	}
	if points > r.Limits.Atoms || r.atoms.Add(int64(points)) > int64(r.Limits.Atoms) {
		return r.Limits.TooManyAtoms()
	}
	if r.coordinates.Add(int64(points*dimension))/model.CoordinatesPerAtom > int64(r.Limits.Atoms) {
		return r.Limits.TooManyCoordinates()
	}
	return nil
}

// Release takes back what Reserve has granted.
func (r *Session) Release(points, dimension int) {
	r.atoms.Add(-int64(points))
	r.coordinates.Add(-int64(points * dimension))
}

// Charge counts files and bytes. A size that it refuses is not counted.
func (r *Session) Charge(files int, size int64) error {
	if r.files.Add(int64(files)) > int64(r.Limits.Files) {
		return r.Limits.TooManyFiles()
	}
	if size > r.Limits.UnpackedBytes {
		return r.Limits.TooManyBytes()
	}
	if r.bytes.Add(size) > r.Limits.UnpackedBytes {
		r.bytes.Add(-size)
		return r.Limits.TooManyBytes()
	}
	return r.Context.Err()
}

// BytesLeft returns how many bytes the limits still allow.
func (r *Session) BytesLeft() int64 { return max(0, r.Limits.UnpackedBytes-r.bytes.Load()) }

// ReleaseBytes takes back bytes that Charge has counted.
func (r *Session) ReleaseBytes(size int64) { r.bytes.Add(-size) }

// AtomsLeft returns how many atoms the limits still allow.
func (r *Session) AtomsLeft() int { return r.Limits.Atoms - int(r.atoms.Load()) }

// Checkpoint returns a function that takes back whatever is reserved from now on.
func (r *Session) Checkpoint() (rollBack func()) {
	atoms, coordinates := r.atoms.Load(), r.coordinates.Load()
	return func() {
		r.atoms.Store(atoms)
		r.coordinates.Store(coordinates)
	}
}

// Work adds up the bytes, pixels and coordinates that were read.
func (r *Session) Work() int64 { return r.bytes.Load() + r.pixels.Load() + r.coordinates.Load() }
