package httpx

import "context"

type requestKey struct{}

// attach lets code that has only the request's context find the request.
func (c *Context) attach() {
	c.Request = c.Request.WithContext(context.WithValue(c.Ctx(), requestKey{}, c))
}

// RequestOf returns the request that ctx belongs to. Outside a request, it returns one without address or caller.
func RequestOf(ctx context.Context) *Context {
	if c, ok := ctx.Value(requestKey{}).(*Context); ok {
		return c
	}
	return new(Context)
}
