// Package httpx routes requests to handlers that return errors, and renders those errors in one place.
// A route cannot be registered without a guard.
package httpx

import (
	"cmp"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"github.com/fidovault/fidovault/internal/base/config"
)

// Handler answers a request or returns why not. One that writes nothing answers 200 without a body,
// as Bitwarden's server does for most changes.
type Handler func(c *Context) error

// Guard decides whether a request reaches its handler.
type Guard struct {
	Name string
	// Level is what the guard asks of a session: "session", "proof" or "key". It is empty if it asks for none.
	Level string
	// MaxBody is the size limit of the route's requests, if it is not the default.
	MaxBody  int64
	Check    Handler
	isImport bool
}

// ForImport returns the same guard for a route whose errors the clients' importer reads. It fails on a validation
// error that names no entry of the import, so these routes send none.
func (g Guard) ForImport() Guard {
	g.isImport = true
	return g
}

// UpTo returns the same guard with another size limit for requests.
func (g Guard) UpTo(maxBody int64) Guard {
	g.MaxBody = maxBody
	return g
}

// Then returns a guard that also runs check, after its own.
func (g Guard) Then(check Handler) Guard {
	first := g.Check
	g.Check = func(c *Context) error {
		if err := first(c); err != nil {
			return err
		}
		return check(c)
	}
	return g
}

// Public accepts everyone. A handler behind it checks any proof that it needs itself.
var Public = Guard{Name: "public", Check: func(*Context) error { return nil }}

// Route is a line of the route table.
type Route struct {
	Method, Path, Guard, Level string
	// MaxBody is 0 for the default.
	MaxBody int64
}

// Router holds the routes of one process.
type Router struct {
	// Observe, if set, is called for each request. The route is its pattern, or "" if none matched.
	Observe func(method, route string, status int, took time.Duration)
	// Inspect, if set, sees what Bind is about to fill and can refuse. Tests learn the fields of requests from it.
	Inspect func(c *Context, target any) error

	config *config.Config
	log    *slog.Logger
	engine *gin.Engine
	routes []Route

	accounts, strangers budget
}

func init() { gin.SetMode(gin.ReleaseMode) }

// NewRouter returns a router without routes.
func NewRouter(cfg *config.Config, log *slog.Logger) *Router {
	router := &Router{config: cfg, log: log, engine: gin.New()}
	router.accounts, router.strangers = newBudgets(cfg.DataDir)
	router.engine.RedirectTrailingSlash = false
	router.engine.NoRoute(router.adapt(Public, func(*Context) error { return NotFound("Route") }))
	return router
}

// Handle registers one handler under several spellings, each written as "METHOD /path".
func (r *Router) Handle(guard Guard, handler Handler, patterns ...string) {
	if guard.Check == nil {
		panic(fmt.Sprintf("httpx: %v has no guard", patterns))
	}
	for _, pattern := range patterns {
		method, path, _ := strings.Cut(pattern, " ")
		r.engine.Handle(method, path, r.adapt(guard, handler))
		r.routes = append(r.routes, Route{
			Method: method, Path: path, Guard: guard.Name, Level: guard.Level, MaxBody: guard.MaxBody,
		})
	}
}

// Fallback has a public handler answer the requests that match no route.
func (r *Router) Fallback(handler Handler) { r.engine.NoRoute(r.adapt(Public, handler)) }

// Routes returns the route table.
func (r *Router) Routes() []Route { return r.routes }

func (r *Router) ServeHTTP(w http.ResponseWriter, request *http.Request) {
	if request.ContentLength != 0 {
		// net/http waits for a body that no handler read, and by itself would wait for ever.
		_ = http.NewResponseController(w).SetReadDeadline(time.Now().Add(stallTimeout))
	}
	setSecurityHeaders(w.Header(), r.config)
	if answered := handleCORS(w, request, r.config); answered {
		return
	}
	path := request.URL.Path
	if base := r.config.URL.Path; base != "" {
		switch {
		case path == base || path == "/":
			http.Redirect(w, request, base+"/", http.StatusFound)
			return
		case strings.HasPrefix(path, base+"/"):
			path = strings.TrimPrefix(path, base)
		case path != "/alive" && path != "/ready" && !strings.HasPrefix(path, "/.well-known/"):
			http.Error(w, "The vault is at "+r.config.URL.String()+"/", http.StatusNotFound)
			return
		}
	}
	// Bitwarden's server ignores a closing slash, and some clients send one.
	request.URL.Path, request.URL.RawPath = cmp.Or(strings.TrimSuffix(path, "/"), "/"), ""
	r.engine.ServeHTTP(w, request)
}

func (r *Router) adapt(guard Guard, handler Handler) gin.HandlerFunc {
	return func(g *gin.Context) {
		started := time.Now()
		c := &Context{Request: g.Request, Addr: clientAddr(g.Request, r.config.TrustedProxies), gin: g, router: r}
		c.maxBody, c.isImport = cmp.Or(guard.MaxBody, MaxBody), guard.isImport
		c.attach()
		err := c.finish(run(c, guard, handler))
		interrupted := err != nil && g.Writer.Written()
		if err != nil && !interrupted {
			c.renderError(Refusal(err))
		}
		took := time.Since(started)
		r.logRequest(c, err, took)
		if r.Observe != nil {
			r.Observe(g.Request.Method, g.FullPath(), g.Writer.Status(), took)
		}
		if interrupted {
			panic(http.ErrAbortHandler) // break the connection, so that half a reply cannot pass for a whole one
		}
	}
}

func run(c *Context, guard Guard, handler Handler) (err error) {
	defer func() {
		if recovered := recover(); recovered != nil {
			err = fmt.Errorf("panic: %v\n%s", recovered, debug.Stack())
		}
	}()
	if err := guard.Check(c); err != nil {
		return err
	}
	return handler(c)
}

// logRequest names the route's pattern and never the URL, which can hold tokens and addresses.
func (r *Router) logRequest(c *Context, err error, took time.Duration) {
	status := c.gin.Writer.Status()
	level := slog.LevelDebug
	switch {
	case status >= http.StatusInternalServerError:
		level = slog.LevelError
	case err != nil:
		level = slog.LevelInfo
	}
	if !r.log.Enabled(c.Ctx(), level) {
		return
	}
	route := cmp.Or(c.gin.FullPath(), unknownRoute(c.Request.URL.Path))
	attrs := []slog.Attr{
		slog.String("method", c.Request.Method), slog.String("route", route), slog.Int("status", status),
		slog.String("client", c.Addr.String()), slog.Duration("took", took.Round(time.Microsecond)),
	}
	if err != nil {
		attrs = append(attrs, slog.String("error", err.Error()))
	}
	r.log.LogAttrs(c.Ctx(), level, "request", attrs...)
}

// unknownRoute keeps enough of a path to show which feature a client missed, and nothing that could be data.
func unknownRoute(path string) string {
	var kept []string
	for _, segment := range strings.Split(path, "/")[1:] {
		if len(kept) == 3 || len(segment) > 24 || strings.Trim(segment, "abcdefghijklmnopqrstuvwxyz-") != "" {
			kept = append(kept, "…")
			break
		}
		kept = append(kept, segment)
	}
	return "/" + strings.Join(kept, "/")
}
