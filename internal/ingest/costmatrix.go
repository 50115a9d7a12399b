package ingest

import (
	"bytes"
	"context"

	"github.com/barycenter/barycenter/internal/decode"
	"github.com/barycenter/barycenter/internal/decode/array"
	"github.com/barycenter/barycenter/internal/ingest/costs"
	"github.com/barycenter/barycenter/internal/ingest/session"
	"github.com/barycenter/barycenter/internal/ingest/unpack"
	"github.com/barycenter/barycenter/solver/measure"
)

// ReadCostMatrix reads a square of costs from NPY, from JSON's list of rows, or from delimited text, which may name its
// rows and columns. The file may be packed. It refuses too many bins before it spends memory on them.
func ReadCostMatrix(ctx context.Context, file File, limits Limits) (measure.CostMatrix, error) {
	r := session.New(ctx, Options{}, limits.WithDefaults())
	matrix, err := readCostMatrix(r, file)
	if err == nil {
		err = matrix.Validate()
	}
	// The option says which file it is.
	return matrix, decode.Locate(err, func(e *Error) { e.File, e.Archive, e.Field = "", "", "cost_matrix" })
}

func readCostMatrix(r *session.Session, file File) (none measure.CostMatrix, err error) {
	documents, err := unpack.Open(r, file, 0)
	err = r.Failure(err)
	if len(documents) == 1 && documents[0].Arrays != nil {
		documents = documents[0].Arrays
	}
	switch {
	case err != nil:
		return none, err
	case len(documents) != 1:
		return none, decode.Invalid("it packs %s; give one matrix", decode.Count(len(documents), "file"))
	case array.IsNPY(documents[0].Data):
		return costs.FromNPY(documents[0].Data)
	}
	legacy, _ := r.Options.LegacyEncoding() // The default is known.
	text, _, err := decodeText(documents[0].Data, legacy)
	text = bytes.TrimRight(text, " \t\r\n")
	switch {
	case err != nil:
		return none, err
	case isBinary(headOf(text)):
		return none, decode.Invalid("the format is not known; give the matrix as NPY, CSV or JSON")
	case jsonStart.Match(headOf(text)):
		return costs.FromJSON(text)
	}
	return costs.FromText(r, string(text))
}
