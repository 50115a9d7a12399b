package templates

import "context"

type signOutKey struct{}

// WithSignOut returns a context in which every page has a Sign out button, which posts to action.
func WithSignOut(ctx context.Context, action string) context.Context {
	return context.WithValue(ctx, signOutKey{}, action)
}

func signOutAction(ctx context.Context) string {
	action, _ := ctx.Value(signOutKey{}).(string)
	return action
}
