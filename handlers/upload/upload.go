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
func Read(r *http.Request, limits task.Limits) (request task.Request, err error) {
	form, document, err := readBody(r, limits)
	if err == nil && document != nil {
		request, err = task.ParseJSON(document, limits)
	} else if err == nil {
		request, err = form.Request()
	}
	if err == nil {
		err = request.AddFields(queryOf(r))
	}
	request.Key = r.Header.Get("Idempotency-Key")
	return request, err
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

// queryOf returns the query's fields, but for the one that is about the answer.
func queryOf(r *http.Request) url.Values {
	query := r.URL.Query()
	query.Del("wait")
	return query
}

func addQuery(fields url.Values, r *http.Request) error {
	for name, values := range queryOf(r) {
		if strings.Join(fields[name], "") != "" && strings.Join(fields[name], ",") != strings.Join(values, ",") {
			return task.GivenTwice(name)
		}
		fields[name] = values
	}
	return nil
}

var formStart = regexp.MustCompile(`^[\w%.\[\]-]+=`)

// readBody returns a form, or else a JSON document.
func readBody(r *http.Request, limits task.Limits) (form Form, document []byte, err error) {
	form.Values = url.Values{}
	if _, err := url.ParseQuery(r.URL.RawQuery); err != nil {
		return form, nil, fault.New(fault.Malformed, "", "the query cannot be read; write a semicolon as %%3B, and a percent sign as %%25")
	}
	mediaType, parameters, _ := mime.ParseMediaType(r.Header.Get("Content-Type")) // A broken header counts as none.
	isJSON := mediaType == "application/json" || strings.HasSuffix(mediaType, "+json")
	switch {
	case mediaType == "multipart/form-data":
		err = form.readParts(multipart.NewReader(r.Body, parameters["boundary"]), limits)
		return form, nil, err
	case !isJSON && !slices.Contains([]string{"", "text/plain", "application/x-www-form-urlencoded"}, mediaType):
		return form, nil, fault.New(fault.Unsupported, "Content-Type", "send application/json, or files as multipart/form-data, as curl -F files=@a.png does")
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
		return form, nil, fault.New(fault.TooLarge, "", "a URL-encoded form may have %d MiB; send JSON or multipart/form-data", task.MaxOptionBytes>>20)
	}
	if form.Values, err = url.ParseQuery(string(body)); err != nil {
		return form, nil, fault.New(fault.Malformed, "", "the body is neither a JSON object nor a form; send one of them")
	}
	return form, nil, nil
}

func (f *Form) readParts(parts *multipart.Reader, limits task.Limits) error {
	textBytes := 0
	for count := 0; ; count++ {
		part, err := parts.NextPart()
		if err == io.EOF { //nolint:errorlint // A wrapped EOF means that the body was cut off.
			return nil
		}
		if err != nil {
			return readFault(err)
		}
		// A page may send a weight and a label beside each file.
		if len(f.Files)+len(f.Tests) > limits.Files || count > 3*limits.Files+len(task.AllOptions()) {
			return fault.New(fault.TooLarge, "files", "there are more than %d files, which is the limit; send fewer", limits.Files)
		}
		data, err := io.ReadAll(part)
		if err != nil {
			return readFault(err)
		}
		switch field, name := strings.TrimSuffix(part.FormName(), "[]"), fileName(part); {
		case name == "" && len(data) == 0 && (field == "files" || field == "tests" || field == task.CostMatrixField):
			// A browser sends this for a file input that was left empty.
		case field == "files":
			f.Files = append(f.Files, ingest.Bytes(nameOr(name, field, len(f.Files)), data))
		case field == "tests":
			f.Tests = append(f.Tests, ingest.Bytes(nameOr(name, field, len(f.Tests)), data))
		case field == task.CostMatrixField:
			f.CostMatrix = append(f.CostMatrix, ingest.Bytes(cmp.Or(name, field), data))
		default:
			if textBytes += len(data); textBytes > task.MaxOptionBytes {
				return fault.New(fault.TooLarge, "", "the options have more than %d MiB; send measures in parts named files", task.MaxOptionBytes>>20)
			}
			f.Values.Add(field, strings.TrimPrefix(string(data), "\ufeff"))
		}
	}
}

// fileName keeps the folders, which are class labels. Part.FileName drops them. No file is ever created.
func fileName(part *multipart.Part) string {
	_, parameters, _ := mime.ParseMediaType(part.Header.Get("Content-Disposition")) // A broken header gives no name.
	return strings.ToValidUTF8(strings.ReplaceAll(parameters["filename"], `\`, "/"), "\ufffd")
}

func readFault(err error) error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return known
	}
	return &fault.Error{Code: fault.Malformed, Cause: err, Message: "the body is cut off, or is not the multipart/form-data that its Content-Type says; send it again"}
}

func nameOr(name, field string, index int) string {
	if name == "" {
		return fmt.Sprintf("%s[%d]", field, index)
	}
	return name
}
