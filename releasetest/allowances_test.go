package releasetest

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/barycenter/barycenter/web/webtest"
)

// allowance lets the answers differ from a release's where it had a wrong result.
type allowance struct {
	reason string
	// covers takes the name of a recorded job, and that of one of its files without the query.
	covers func(job, file string) bool
	// undo turns today's answer into the release's, so that all else about it is still compared.
	undo func(body []byte) []byte
	// check stands in for the comparison where the release's answer cannot be had from today's. It says what is wrong.
	check func(file string, body []byte) string
}

var allowances = []allowance{
	{
		reason: "An NPY header did not end on a multiple of 64 bytes, as the format asks.",
		covers: func(_, file string) bool { return path.Ext(file) == ".npy" },
		undo:   withReleasedPadding,
	},
	{
		reason: "Places were headed x,y with the latitude first, and so read back with the two swapped.",
		covers: func(job, file string) bool { return job == "places" && path.Ext(file) == ".csv" },
		undo: func(body []byte) []byte {
			return bytes.Replace(body, []byte("latitude,longitude"), []byte("x,y"), 1)
		},
	},
	{
		reason: "The density of a coarse level was a lattice of dots, though each atom stands for its whole cell.",
		covers: func(job, file string) bool { return job == "stopped image" && strings.HasPrefix(file, "density.") },
		check:  checkStoppedDensity,
	},
}

// differsBeyondAllowances is differsFrom, with the corrections of wrong results allowed for.
func (r recording) differsBeyondAllowances(want answer, got webtest.Answer) string {
	job, file := r.fileOf(want.Path)
	var reasons []string
	for _, a := range allowances {
		if got.Status != want.Status || !a.covers(job, file) {
			continue
		}
		reasons = append(reasons, a.reason)
		if a.check != nil {
			return a.check(file, got.Body)
		}
		got.Body = a.undo(got.Body)
	}
	difference := want.differsFrom(got)
	if difference != "" && reasons != nil {
		difference += fmt.Sprintf("; allowed for: %q", reasons)
	}
	return difference
}

// fileOf returns the names of the job and of the file that a path leads to, if it leads to one.
func (r recording) fileOf(path string) (job, file string) {
	path, _, _ = strings.Cut(path, "?")
	for job, id := range r.IDs {
		file, isOfJob := strings.CutPrefix(path, webtest.JobsPath+"/"+id+"/")
		if isOfJob {
			return job, file
		}
	}
	return "", ""
}

// npyPrefix is the length of the magic string and the version, and npyHeaderAt adds that of the header's length.
const npyPrefix, npyHeaderAt = 8, 12

func withReleasedPadding(npy []byte) []byte {
	header, numbers, _ := bytes.Cut(npy[npyHeaderAt:], []byte("\n"))
	header = bytes.TrimRight(header, " ")
	padding := strings.Repeat(" ", (npyHeaderAt+len(header)+1)%16) + "\n"
	length := binary.LittleEndian.AppendUint32(nil, uint32(len(header)+len(padding)))
	return slices.Concat(npy[:npyPrefix], length, header, []byte(padding), numbers)
}

// numbersOf reads an NPY file, or a CSV file without a header.
func numbersOf(file string, body []byte) (numbers []float64) {
	if path.Ext(file) == ".npy" {
		_, data, _ := bytes.Cut(body[npyHeaderAt:], []byte("\n"))
		for number := range slices.Chunk(data, 8) {
			numbers = append(numbers, math.Float64frombits(binary.LittleEndian.Uint64(number)))
		}
		return numbers
	}
	for cell := range strings.FieldsSeq(strings.ReplaceAll(string(body), ",", " ")) {
		numbers = append(numbers, must(strconv.ParseFloat(cell, 64)))
	}
	return numbers
}

// checkStoppedDensity knows the job "stopped image": two solid ellipses of 90 by 50 pixels, cut by the image's edges.
func checkStoppedDensity(file string, body []byte) string {
	const pixels, leastInputPixels = 320 * 240, 7000
	masses := numbersOf(file, body)
	sum, filled := 0.0, 0
	for _, mass := range masses {
		sum += mass
		if mass > 0 {
			filled++
		}
	}
	if len(masses) != pixels || math.Abs(sum-1) > 1e-12 || filled < leastInputPixels ||
		slices.Max(masses) > 1.3/leastInputPixels {
		return fmt.Sprintf("%d of %d pixels hold %v, and at most %v each", filled, len(masses), sum, slices.Max(masses))
	}
	return ""
}
