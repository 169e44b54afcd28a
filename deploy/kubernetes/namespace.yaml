apiVersion: v1
kind: Namespace
metadata:
  name: goldsmith
  labels:
    pod-security.kubernetes.io/enforce: restricted
