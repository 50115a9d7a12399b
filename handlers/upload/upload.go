// Package upload reads the body of an HTTP request as a request for a job. Bodies stay in memory, under the
// caps that Limit sets, so there is never a temporary file to remove.
package upload

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/barycenter/barycenter/internal/fault"
	"github.com/barycenter/barycenter/internal/ingest"
	"github.com/barycenter/barycenter/internal/task"
)

// Form is a body whose fields have not been interpreted. A page may show Values again, or take out fields of
// its own, before it calls Request.
type Form struct {
	Values url.Values
	// Files and Tests hold the parts named files and tests, in order.
	Files, Tests []ingest.File
	// CostMatrix holds the parts named cost_matrix, which may be far longer than an option.
	CostMatrix []ingest.File
}

// Request interprets the form. Empty fields are left out, and unknown ones are refused.
func (f Form) Request() (task.Request, error) {
	request, err := task.ParseForm(f.Values, f.Files, f.Tests)
	for _, file := range f.CostMatrix {
		err = cmp.Or(err, request.SetCostMatrix(file))
	}
	return request, err
}

// Read reads a JSON, multipart or URL-encoded body, the options in the query, and the Idempotency-Key header.
func Read(r *http.Request, limits task.Limits) (task.Request, error) {
	request, err := parseBody(r, limits)
	if err == nil {
		err = request.AddFields(queryOf(r))
	}
	request.Key = r.Header.Get("Idempotency-Key")
	return request, err
}

func parseBody(r *http.Request, limits task.Limits) (task.Request, error) {
	form, document, err := readBody(r, limits)
	switch {
	case err != nil:
		return task.Request{}, err
	case document != nil:
		return task.ParseJSON(document, limits)
	default:
		return form.Request()
	}
}

// ReadForm reads a multipart or URL-encoded body.
func ReadForm(r *http.Request, limits task.Limits) (Form, error) {
	form, document, err := readBody(r, limits)
	if document != nil {
		return form, fault.New(fault.Unsupported, "", "this address takes a form; send JSON to /api/v1/jobs")
	}
	if err == nil {
		err = addQuery(form.Values, r)
	}
	return form, err
}

// queryOf returns the query's fields, but for wait, which is about the answer and not the job.
func queryOf(r *http.Request) url.Values {
	query := r.URL.Query()
	query.Del("wait")
	return query
}

// addQuery adds the query's fields to the body's, and refuses one to which they give different values.
func addQuery(fields url.Values, r *http.Request) error {
	for name, values := range queryOf(r) {
		isInBody := strings.Join(fields[name], "") != ""
		if isInBody && strings.Join(fields[name], ",") != strings.Join(values, ",") {
			return task.GivenTwice(name)
		}
		fields[name] = values
	}
	return nil
}

// formStart matches the name of a URL-encoded form's first field.
var formStart = regexp.MustCompile(`^[\w%.\[\]-]+=`)

// readBody returns a form, or else a JSON document.
func readBody(r *http.Request, limits task.Limits) (form Form, document []byte, err error) {
	form.Values = url.Values{}
	if _, err := url.ParseQuery(r.URL.RawQuery); err != nil {
		return form, nil, fault.New(fault.Malformed, "",
			"the query cannot be read; write a semicolon as %%3B, and a percent sign as %%25")
	}
	mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")) // A broken header counts as none.
	isJSON := mediaType == "application/json" || strings.HasSuffix(mediaType, "+json")
	switch {
	case mediaType == "multipart/form-data":
		err = form.readParts(multipart.NewReader(r.Body, parameters["boundary"]), limits)
		return form, nil, err
	case !isJSON && !slices.Contains([]string{"", "text/plain", "application/x-www-form-urlencoded"}, mediaType):
		return form, nil, fault.New(fault.Unsupported, "Content-Type",
			"send application/json, or files as multipart/form-data, as curl -F files=@a.png does")
	}
	body, err := io.ReadAll(r.Body)
	if err != nil {
		return form, nil, readFault(err)
	}
	if len(body) == 0 {
		return form, nil, nil
	}
	// curl -d labels JSON as a form.
	if mediaType != "application/x-www-form-urlencoded" || !formStart.Match(body) {
		return form, body, nil
	}
	if len(body) > task.MaxOptionBytes {
		return form, nil, fault.New(fault.TooLarge, "",
			"a URL-encoded form may have %d MiB; send JSON or multipart/form-data", task.MaxOptionBytes>>20)
	}
	form.Values, err = url.ParseQuery(string(body))
	if err != nil {
		return form, nil, fault.New(fault.Malformed, "",
			"the body is neither a JSON object nor a form; send one of them")
	}
	return form, nil, nil
}

func (f *Form) readParts(parts *multipart.Reader, limits task.Limits) error {
	// A page may send a weight and a label beside each file.
	const partsPerFile = 3
	mostParts := partsPerFile*limits.Files + len(task.AllOptions())
	textBytes := 0
	for count := 0; ; count++ {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means that the body was cut off.
			return nil
		}
		if err != nil {
			return readFault(err)
		}
		if len(f.Files)+len(f.Tests) > limits.Files || count > mostParts {
			return fault.New(fault.TooLarge, "files",
				"there are more than %d files, which is the limit; send fewer", limits.Files)
		}
		data, err := io.ReadAll(part)
		if err != nil {
			return readFault(err)
		}
		field := strings.TrimSuffix(part.FormName(), "[]")
		name := fileName(part)
		takesFiles := field == "files" || field == "tests" || field == task.CostMatrixField
		switch {
		case takesFiles && name == "" && len(data) == 0:
			// A browser sends this for a file input that was left empty.
		case field == "files":
			f.Files = append(f.Files, ingest.Bytes(nameOr(name, field, len(f.Files)), data))
		case field == "tests":
			f.Tests = append(f.Tests, ingest.Bytes(nameOr(name, field, len(f.Tests)), data))
		case field == task.CostMatrixField:
			f.CostMatrix = append(f.CostMatrix, ingest.Bytes(cmp.Or(name, field), data))
		default:
			textBytes += len(data)
			if textBytes > task.MaxOptionBytes {
				return fault.New(fault.TooLarge, "",
					"the options have more than %d MiB; send measures in parts named files", task.MaxOptionBytes>>20)
			}
			const byteOrderMark = "\ufeff"
			f.Values.Add(field, strings.TrimPrefix(string(data), byteOrderMark))
		}
	}
}

// fileName keeps the folders, which are class labels. Part.FileName drops them. No file is ever created.
func fileName(part *multipart.Part) string {
	_, parameters, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition")) // A broken header gives no name.
	name := strings.ReplaceAll(parameters["filename"], `\`, "/")
	return strings.ToValidUTF8(name, "\ufffd")
}

func readFault(err error) error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return known
	}
	return &fault.Error{
		Code:    fault.Malformed,
		Cause:   err,
		Message: "the body is cut off, or is not the multipart/form-data that its Content-Type says; send it again",
	}
}

// nameOr names a part that has no name of its own after its field, as in files[2].
func nameOr(name, field string, index int) string {
	if name == "" {
		return fmt.Sprintf("%s[%d]", field, index)
	}
	return name
}
