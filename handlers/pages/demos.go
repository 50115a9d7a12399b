package pages

import (
	"fmt"
	"image"
	"net/http"
	"slices"
	"sync"

	"github.com/go-chi/chi/v5"

	"github.com/barycenter/barycenter/handlers/problem"
	"github.com/barycenter/barycenter/handlers/upload"
	"github.com/barycenter/barycenter/internal/demo"
	"github.com/barycenter/barycenter/internal/render"
	"github.com/barycenter/barycenter/templates"
)

// demoSamples is the number of inputs that a demo's card shows.
const demoSamples = 3

func (s *Site) demoView(d demo.Demo) templates.Demo {
	const sampleSize = 80
	view := templates.Demo{Name: d.Name, Title: d.Title, Description: d.Description, Credit: d.Credit}
	for i := range demoSamples {
		url := fmt.Sprintf("/demos/%s/%d.png?bare=true", d.Name, i)
		view.Inputs = append(view.Inputs, s.picture(url, "One of the inputs of "+d.Title, sampleSize))
	}
	view.Settings.Title = "Settings"
	for _, p := range d.Parameters {
		field := templates.Field{
			ID:    "demo-" + d.Name + "-" + p.Name,
			Name:  p.Name,
			Label: p.Label,
			Help:  p.Help,
			Value: p.Default,
		}
		if p.Range != nil {
			field.Control = templates.IntegerControl
			field.Help += fmt.Sprintf(" From %s to %s.", whole(p.Range.Min), whole(p.Range.Max))
		}
		view.Settings.Fields = append(view.Settings.Fields, field)
	}
	return view
}

func (s *Site) startDemo(w http.ResponseWriter, r *http.Request) {
	chosen, err := demo.Find(chi.URLParam(r, "demo"))
	if err != nil {
		WriteError(w, r, err)
		return
	}
	form, err := upload.ReadForm(r, s.jobs.Limits())
	if err != nil {
		s.showDemoMistake(w, r, chosen, form, err)
		return
	}
	request, err := chosen.Request(form.Values)
	if err != nil {
		s.showDemoMistake(w, r, chosen, form, err)
		return
	}
	job, err := s.jobs.Submit(r.Context(), request)
	if err != nil {
		s.showDemoMistake(w, r, chosen, form, err)
		return
	}
	http.Redirect(w, r, jobPath(job), http.StatusSeeOther)
}

// showDemoMistake shows a demo's settings as they were sent, with the mistake beside its field.
func (s *Site) showDemoMistake(w http.ResponseWriter, r *http.Request, d demo.Demo, form upload.Form, err error) {
	failure := problem.Begin(w, r, err)
	view := s.demoView(d)
	view.Settings.Open = true
	for i, field := range view.Settings.Fields {
		view.Settings.Fields[i].Value = form.Values.Get(field.Name)
	}
	isAtFault := func(f templates.Field) bool { return f.Name == failure.Field }
	if i := slices.IndexFunc(view.Settings.Fields, isAtFault); i >= 0 {
		view.Settings.Fields[i].Mistake = sentence(failure.Message)
	} else {
		view.Mistake = sentence(failure.Error())
	}
	show(w, r, failure.Status(), templates.DemoPage(view))
}

// drawDemoInputs returns a function that draws the first, middle and last of a demo's default inputs.
func drawDemoInputs() func(*http.Request, render.Style) (image.Image, error) {
	scenes := map[string]func() (*render.Scene, error){}
	for _, d := range demo.All() {
		scenes[d.Name] = sync.OnceValues(func() (*render.Scene, error) { return sceneOf(d.Sample()) })
	}
	return func(r *http.Request, style render.Style) (image.Image, error) {
		chosen, err := demo.Find(chi.URLParam(r, "demo"))
		if err != nil {
			return nil, err
		}
		sample, err := pictureIndex(chi.URLParam(r, "sample"), demoSamples)
		if err != nil {
			return nil, err
		}
		scene, err := scenes[chosen.Name]()
		if err != nil {
			return nil, err
		}
		input := sample * (scene.Inputs() - 1) / (demoSamples - 1)
		return scene.Input(input, style).Image(), nil
	}
}
