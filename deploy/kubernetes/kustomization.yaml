# The other files here are generated. Make your changes in an overlay: docs/deploying.md has one.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: stoa
resources:
  - settings.yaml
  - provision.yaml
  - deployments.yaml
  - services.yaml
  - disruption-budgets.yaml
