package releasetest

import (
	"bytes"
	"compress/gzip"
	"flag"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// release is the commit of one, which also names its folder of testdata.
type release string

// releases has the oldest first.
var releases = []release{"2e328ee", "3afc691"}

var record = flag.String("record", "",
	"in a checkout of the newest release, its binary: write its testdata before checking it")

func newest() release { return releases[len(releases)-1] }

func eachRelease(t *testing.T, test func(*testing.T, release)) {
	for _, r := range releases {
		t.Run(string(r), func(t *testing.T) { test(t, r) })
	}
}

// isBeingRecorded reports whether this run writes the release's testdata.
func (r release) isBeingRecorded() bool { return *record != "" && r == newest() }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// load reads one of the release's files, and unpacks it if its name ends in .gz.
func (r release) load(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", string(r), name))
	check(t, err)
	if filepath.Ext(name) == ".gz" {
		return must(io.ReadAll(must(gzip.NewReader(bytes.NewReader(data)))))
	}
	return data
}

func (r release) save(t *testing.T, name string, data []byte) {
	t.Helper()
	if filepath.Ext(name) == ".gz" {
		var packed bytes.Buffer
		packer := must(gzip.NewWriterLevel(&packed, gzip.BestCompression))
		must(packer.Write(data))
		check(t, packer.Close())
		data = packed.Bytes()
	}
	check(t, os.MkdirAll(filepath.Join("testdata", string(r)), 0o755))
	check(t, os.WriteFile(filepath.Join("testdata", string(r), name), data, 0o644))
}

func lines(data []byte) []string { return strings.Split(strings.TrimSpace(string(data)), "\n") }

// pin fails unless every line of the file is still among the facts. New facts are welcome.
func (r release) pin(t *testing.T, name string, facts []string) {
	t.Helper()
	if r.isBeingRecorded() {
		facts = slices.Sorted(slices.Values(facts))
		r.save(t, name, []byte(strings.Join(slices.Compact(facts), "\n")+"\n"))
	}
	stillHold(t, lines(r.load(t, name)), facts)
}

// stillHold compares facts of the form "subject: claim".
func stillHold(t *testing.T, released, facts []string) {
	t.Helper()
	claims := map[string][]string{}
	for _, fact := range facts {
		subject, claim, _ := strings.Cut(fact, ": ")
		claims[subject] = append(claims[subject], claim)
	}
	for _, fact := range released {
		switch subject, claim, _ := strings.Cut(fact, ": "); {
		case claims[subject] == nil:
			t.Errorf("%s is gone; it was %q", subject, claim)
		case !slices.Contains(claims[subject], claim):
			t.Errorf("%s was %q, and is now %q", subject, claim, claims[subject])
		}
	}
}
