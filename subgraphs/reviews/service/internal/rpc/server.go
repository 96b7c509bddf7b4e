// Package rpc serves and calls Connect services by Stoa's rules.
package rpc

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"time"

	"connectrpc.com/connect"
	"connectrpc.com/grpchealth"
	"connectrpc.com/grpcreflect"
)

const (
	drainTimeout = 10 * time.Second
	// idleTimeout is longer than any of our clients keeps an idle connection.
	idleTimeout = 75 * time.Second
)

// A Server speaks Connect, gRPC and gRPC-Web on one port, over HTTP/1.1 and HTTP/2.
type Server struct {
	Address string
	// TLS is nil for cleartext.
	TLS *tls.Config
	// Service is the full name of the service that Handler serves.
	Service string
	Handler http.Handler
	Metrics http.Handler
	Log     *slog.Logger
	// DrainDelay is how long it goes on serving after it has said that it is not ready.
	DrainDelay time.Duration
}

// Serve returns once ctx has ended and the requests under way have been answered.
func (s Server) Serve(ctx context.Context) error {
	var protocols http.Protocols
	protocols.SetHTTP1(true)
	protocols.SetHTTP2(true)
	protocols.SetUnencryptedHTTP2(true)
	closing, beginClosing := context.WithCancel(context.WithoutCancel(ctx))
	defer beginClosing()
	server := &http.Server{
		Addr:              s.Address,
		Handler:           closeConnectionsAfter(ctx, s.routes(ctx, closing)),
		TLSConfig:         s.TLS,
		Protocols:         &protocols,
		ReadHeaderTimeout: 10 * time.Second,
		IdleTimeout:       idleTimeout,
		ErrorLog:          slog.NewLogLogger(s.Log.Handler(), slog.LevelDebug),
	}
	failed := make(chan error, 1)
	go func() { failed <- listenAndServe(server) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}

	time.Sleep(s.DrainDelay)
	beginClosing()
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout)
	defer cancel()
	if err := server.Shutdown(draining); err != nil {
		_ = server.Close()
		return fmt.Errorf("requests still running after %s were cut off: %w", drainTimeout, err)
	}
	return nil
}

func listenAndServe(server *http.Server) error {
	if server.TLSConfig != nil {
		return server.ListenAndServeTLS("", "")
	}
	return server.ListenAndServe()
}

func (s Server) routes(leaving, closing context.Context) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/"+s.Service+"/", s.Handler)
	mux.Handle("GET /metrics", s.Metrics)
	mux.HandleFunc("GET /health", func(w http.ResponseWriter, _ *http.Request) {
		writeStatus(w, http.StatusOK, "up")
	})
	mux.HandleFunc("GET /ready", func(w http.ResponseWriter, _ *http.Request) {
		if leaving.Err() != nil {
			writeStatus(w, http.StatusServiceUnavailable, "draining")
			return
		}
		writeStatus(w, http.StatusOK, "ready")
	})
	checker := grpchealth.NewStaticChecker(s.Service)
	context.AfterFunc(leaving, func() {
		checker.SetStatus("", grpchealth.StatusNotServing)
		checker.SetStatus(s.Service, grpchealth.StatusNotServing)
	})

	handleStreams := func(path string, handler http.Handler) { mux.Handle(path, endWith(closing, handler)) }
	limit := connect.WithReadMaxBytes(largestMessage)
	reflector := grpcreflect.NewStaticReflector(s.Service, grpchealth.HealthV1ServiceName)
	handleStreams(grpchealth.NewHandler(checker, limit))
	handleStreams(grpcreflect.NewHandlerV1(reflector, limit))
	handleStreams(grpcreflect.NewHandlerV1Alpha(reflector, limit))
	return mux
}

func writeStatus(w http.ResponseWriter, code int, status string) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(code)
	_, _ = io.WriteString(w, `{"status":"`+status+`"}`)
}

// closeConnectionsAfter has a client's next request connect again, perhaps to another instance.
func closeConnectionsAfter(leaving context.Context, handler http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if leaving.Err() != nil && r.ProtoMajor == 1 {
			w.Header().Set("Connection", "close")
		}
		handler.ServeHTTP(w, r)
	})
}

// endWith keeps a stream that never ends by itself, such as a health watch, from delaying a stop.
func endWith(stopping context.Context, handler http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithCancel(r.Context())
		defer cancel()
		defer context.AfterFunc(stopping, cancel)()
		handler.ServeHTTP(w, r.WithContext(ctx))
	})
}
