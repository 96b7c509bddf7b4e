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
}

// Serve returns once ctx has ended and the requests under way have been answered.
func (s Server) Serve(ctx context.Context) error {
	var protocols http.Protocols
	protocols.SetHTTP1(true)
	protocols.SetHTTP2(true)
	protocols.SetUnencryptedHTTP2(true)
	server := &http.Server{
		Addr:              s.Address,
		Handler:           s.routes(ctx),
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

func (s Server) routes(stopping context.Context) http.Handler {
	mux := http.NewServeMux()
	mux.Handle("/"+s.Service+"/", s.Handler)
	mux.Handle("GET /metrics", s.Metrics)
	mux.HandleFunc("GET /health", func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "application/json")
		_, _ = io.WriteString(w, `{"status":"up"}`)
	})

	handleStreams := func(path string, handler http.Handler) { mux.Handle(path, endWith(stopping, handler)) }
	limit := connect.WithReadMaxBytes(largestMessage)
	reflector := grpcreflect.NewStaticReflector(s.Service, grpchealth.HealthV1ServiceName)
	handleStreams(grpchealth.NewHandler(grpchealth.NewStaticChecker(s.Service), limit))
	handleStreams(grpcreflect.NewHandlerV1(reflector, limit))
	handleStreams(grpcreflect.NewHandlerV1Alpha(reflector, limit))
	return mux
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
