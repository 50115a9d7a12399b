//go:build linux

package web_test

import (
	"bytes"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/barycenter/barycenter/internal/filetest"
	"github.com/barycenter/barycenter/internal/jobs"
	"github.com/barycenter/barycenter/internal/racetest"
	"github.com/barycenter/barycenter/internal/store/storetest"
	"github.com/barycenter/barycenter/internal/task"
	"github.com/barycenter/barycenter/web/webtest"
)

// smallDisk is a tmpfs of 24 MB, with a server whose data lie on it.
type smallDisk struct {
	*webtest.Server
	t      *testing.T
	folder string
	flags  []string
}

// newSmallDisk needs root. Without it the test is skipped, or in CI fails.
func newSmallDisk(t *testing.T, flags ...string) *smallDisk {
	t.Helper()
	folder := t.TempDir()
	err := syscall.Mount("tmpfs", folder, "tmpfs", 0, "size=24m")
	if err != nil && os.Getenv("CI") != "" {
		t.Fatalf("CI must be able to mount a tmpfs: %v", err)
	}
	if err != nil {
		t.Skipf("only root can mount a small disk: %v", err)
	}
	t.Cleanup(func() { must(0, syscall.Unmount(folder, syscall.MNT_DETACH)) })
	d := &smallDisk{t: t, folder: folder, flags: append(flags, "--data="+filepath.Join(folder, "data"))}
	d.start()
	return d
}

func (d *smallDisk) start(flags ...string) {
	d.t.Helper()
	d.Server = webtest.Start(d.t, append(flags, d.flags...)...)
}

func (d *smallDisk) otherFile() string { return filepath.Join(d.folder, "other") }

// takeTheRest is another program, which takes every byte that is free.
func (d *smallDisk) takeTheRest() {
	d.t.Helper()
	file := must(os.OpenFile(d.otherFile(), os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600))
	defer file.Close()
	if _, err := file.Write(make([]byte, 25<<20)); !errors.Is(err, syscall.ENOSPC) {
		d.t.Fatalf("filling the disk: %v", err)
	}
}

func (d *smallDisk) remove(id string) {
	d.t.Helper()
	d.Do(http.StatusNoContent, http.MethodDelete, jobPath(id), noBody)
	d.Do(http.StatusNotFound, get, jobPath(id), noBody)
}

// noisyImages is a job that hardly compresses. Its images are the same, so it needs no solving.
func noisyImages() webtest.Body {
	image := filetest.GreyPNG(220, 220, func(int, int) uint8 { return uint8(1 + rand.N(255)) })
	file := webtest.Part{Field: "files", FileName: "noise.png", Data: image}
	return webtest.Multipart(file, file)
}

// isStuck reports whether the log says that a job cannot start or cannot be saved.
func (d *smallDisk) isStuck(id string) bool {
	return regexp.MustCompile(`"job cannot [a-z ]+ yet","job":"` + id).MatchString(d.Log.String())
}

// fillWithJobs returns the jobs that were accepted. The last may be waiting for room for its result.
func (d *smallDisk) fillWithJobs() (ids []string) {
	d.t.Helper()
	for range 200 {
		answer := must(d.Try(post, jobsPath, noisyImages()))
		if answer.Status != http.StatusAccepted {
			checkProblem(d.t, answer, "disk is full")
			return ids
		}
		id := webtest.Decode[task.Job](d.t, answer).ID
		ids = append(ids, id)
		storetest.Eventually(d.t, "the job ends, or the disk is too full for it", func() bool {
			return d.Job(id).Ended() || d.isStuck(id)
		})
	}
	d.t.Fatal("the disk never filled")
	return nil
}

func TestJobsThatFillTheDiskCanBeDeleted(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	d := newSmallDisk(t)
	kept := d.Solve(noisyImages()).ID
	barycenter := d.Get(jobPath(kept) + "/barycenter.npy").Body
	for round := range shortOrLong(2, 3) {
		ids := d.fillWithJobs()
		if len(ids) < 4 {
			t.Fatalf("round %d: the disk took only %d jobs", round, len(ids))
		}
		if round > 0 {
			d.Stop()
			d.start()
		}
		d.Get("/jobs")
		last := ids[len(ids)-1]
		for _, id := range ids[:len(ids)-1] {
			d.remove(id)
		}
		d.Result(last)
		d.remove(last)
	}
	if !bytes.Equal(d.Get(jobPath(kept)+"/barycenter.npy").Body, barycenter) {
		t.Error("a stored barycenter has changed")
	}
}

func TestJobsCanBeDeletedFromADiskThatAnotherProgramKeepsFull(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	d := newSmallDisk(t)
	kept := d.Solve(noisyImages()).ID
	barycenter := d.Get(jobPath(kept) + "/barycenter.npy").Body
	// Small jobs free next to nothing, so a reserve that leaked would run out. Large ones have the most to move.
	var ids []string
	for range shortOrLong(12, 30) {
		ids = append(ids, d.Solve(twoPoints("")).ID)
	}
	for range 4 {
		ids = append(ids, d.Solve(noisyImages()).ID)
	}
	for i, id := range ids {
		d.takeTheRest()
		if i%3 == 2 {
			d.Stop()
			d.takeTheRest()
			d.start()
			d.takeTheRest()
		}
		checkProblem(t, d.Do(http.StatusInsufficientStorage, post, jobsPath, noisyImages()), "disk is full")
		d.remove(id)
	}
	if !bytes.Equal(d.Get(jobPath(kept)+"/barycenter.npy").Body, barycenter) {
		t.Error("a stored barycenter has changed")
	}
	d.takeTheRest()
	d.remove(kept)
	d.Solve(twoPoints(""))
}

func TestABrowserSignsInDeletesSeveralAndSignsOutOnAFullDisk(t *testing.T) {
	t.Parallel()
	d := newSmallDisk(t)
	var ids []string
	for range 3 {
		ids = append(ids, d.Solve(noisyImages()).ID, d.Solve(twoPoints("")).ID)
	}
	d.Stop()
	d.takeTheRest()
	d.start("--token=" + token)
	d.takeTheRest()
	cookie := newCookie(d.Server)
	several := "/jobs/delete?id=" + strings.Join(ids[1:], "&id=")
	d.Do(http.StatusSeeOther, post, several, noBody, "Cookie", cookie)
	left := webtest.Decode[jobs.Page](t, d.Get(jobsPath, "Cookie", cookie)).Jobs
	if len(left) != 1 || left[0].ID != ids[0] {
		t.Errorf("%d jobs are left", len(left))
	}
	d.Submit(twoPoints(""), "Cookie", cookie)
	d.takeTheRest()
	signOut(d.Server, cookie)
	d.Do(http.StatusUnauthorized, get, jobsPath, noBody, "Cookie", cookie)
}

func TestOlderJobsAreSearchedOnceThereIsRoom(t *testing.T) {
	t.Parallel()
	d := newSmallDisk(t)
	d.Solve(twoPoints(`, "name": "older"`))
	d.Stop()
	// This is how the migration leaves the jobs of a release.
	db := must(sql.Open("sqlite", filepath.Join(d.folder, "data", "barycenter.db")))
	must(db.ExecContext(t.Context(), `DELETE FROM job_search`))
	must(0, db.Close())
	d.takeTheRest()
	d.start()
	checkProblem(t, d.Do(http.StatusInsufficientStorage, get, jobsPath+"?q=older", noBody), "cannot be searched yet")
	listed := listJobs(d.Client, "?status=succeeded").Total
	must(0, os.Remove(d.otherFile()))
	if found := listJobs(d.Client, "?q=older").Total; listed != 1 || found != 1 {
		t.Errorf("%d jobs listed, and %d found", listed, found)
	}
}

func TestAJobOfTheMostInputsCanBeDeletedFromAFullDisk(t *testing.T) {
	racetest.Skip(t)
	t.Parallel()
	d := newSmallDisk(t, "--workers=0")
	measures := make([]string, 10_000)
	for i := range measures {
		// A repeated row gives each input a second part, its listing.
		measures[i] = fmt.Sprintf(`{"points": [[%d], [0.5], [0.5]]}`, i)
	}
	id := d.Submit(webtest.JSON(`{"measures": [` + strings.Join(measures, ",") + `]}`)).ID
	d.Stop()
	d.takeTheRest()
	d.start()
	d.remove(id)
	d.Submit(noisyImages())
}
