package ingest

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"
)

const (
	// coordinatesPerAtom bounds the memory of high-dimensional input, which Limits.Atoms alone does not.
	coordinatesPerAtom = 8
	// mostWorkers bounds the memory of the files that are parsed at one time.
	mostWorkers = 4
)

// reader is one call of Read, or a part of it that runs beside others.
type reader struct {
	ctx      context.Context
	options  Options
	limits   Limits
	warnings []*warning
	refusals FileErrors
	// file is the File of the Origin of what is being parsed.
	file int
	// lacksColumn tells that an option has been set aside for it.
	lacksColumn bool
	// agreed has the roles for each header whose tables would differ in them.
	agreed map[string]*tableKind
	// required lists the options whose column every table must have.
	required []string
	*usage
	// axes is set once all the files have been read.
	axes []string
}

// usage is what one call of Read has used of its limits.
type usage struct {
	files, bytes, measures, atoms, coordinates, pixels atomic.Int64
	search                                             columnSearch
}

// attempt returns a reader for the files that r has unpacked. What one attempt learns may call for another.
func (r *reader) attempt(agreed map[string]*tableKind, required []string) *reader {
	next := r.part()
	next.agreed, next.required, next.usage = agreed, required, &usage{}
	next.warnings, next.refusals = slices.Clone(r.warnings), slices.Clone(r.refusals)
	return next
}

// part returns a reader with warnings and refusals of its own.
func (r *reader) part() *reader {
	return &reader{
		ctx: r.ctx, options: r.options, limits: r.limits, agreed: r.agreed, required: r.required, usage: r.usage,
	}
}

// inParallel reads each item with a reader of its own. Results, warnings and the error are in the items' order.
func inParallel[T, R any](r *reader, items []T, read func(r *reader, item T) (R, error)) ([]R, error) {
	results, errs, parts := make([]R, len(items)), make([]error, len(items)), make([]*reader, len(items))
	var next atomic.Int64
	var panicked atomic.Pointer[string]
	var workers sync.WaitGroup
	for range min(len(items), runtime.GOMAXPROCS(0), mostWorkers) {
		workers.Go(func() {
			// The caller's goroutine is where a server recovers from a panic.
			defer func() {
				if cause := recover(); cause != nil {
					panicked.Store(new(fmt.Sprintf("%v\n%s", cause, debug.Stack())))
				}
			}()
			for i := int(next.Add(1)) - 1; i < len(items); i = int(next.Add(1)) - 1 {
				parts[i] = r.part()
				results[i], errs[i] = read(parts[i], items[i])
				if errs[i] = cmp.Or(errs[i], r.ctx.Err()); errs[i] != nil {
					next.Store(int64(len(items)))
				}
			}
		})
	}
	if workers.Wait(); panicked.Load() != nil {
		panic(*panicked.Load())
	}
	for _, part := range parts {
		if part == nil {
			break
		}
		for _, w := range part.warnings {
			r.warn(w)
		}
		r.refusals = append(r.refusals, part.refusals...)
	}
	return results, cmp.Or(errs...)
}

func (r *reader) countMeasure() error {
	return cmp.Or(r.limits.checkMeasures(int(r.measures.Add(1))), r.ctx.Err())
}

// reserve charges points to the limits, before memory is spent on them.
func (r *reader) reserve(points, dimension int) error {
	if err := r.limits.checkDimension(dimension); err != nil {
		return err
	}
	if points > r.limits.Atoms || r.atoms.Add(int64(points)) > int64(r.limits.Atoms) {
		return r.limits.tooManyAtoms()
	}
	if r.coordinates.Add(int64(points*dimension))/coordinatesPerAtom > int64(r.limits.Atoms) {
		return r.limits.tooManyCoordinates()
	}
	return nil
}

// release takes back what reserve has granted.
func (r *reader) release(points, dimension int) {
	r.atoms.Add(-int64(points))
	r.coordinates.Add(-int64(points * dimension))
}

// charge counts files and bytes. A size that it refuses is not counted.
func (r *reader) charge(files int, size int64) error {
	if r.files.Add(int64(files)) > int64(r.limits.Files) {
		return r.limits.tooManyFiles()
	}
	if size > r.limits.UnpackedBytes {
		return r.limits.tooManyBytes()
	}
	if r.bytes.Add(size) > r.limits.UnpackedBytes {
		r.bytes.Add(-size)
		return r.limits.tooManyBytes()
	}
	return r.ctx.Err()
}

func (r *reader) bytesLeft() int64 { return max(0, r.limits.UnpackedBytes-r.bytes.Load()) }
