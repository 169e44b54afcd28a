# This file stands beside haproxy.cfg because kustomize reads nothing above its own directory.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization

namespace: goldsmith

resources:
  - kubernetes/namespace.yaml
  - kubernetes/replicas.yaml
  - kubernetes/proxy.yaml
  - kubernetes/web.yaml
  - kubernetes/network-policies.yaml

configMapGenerator:
  - name: goldsmith-proxy
    files: [haproxy.cfg]
