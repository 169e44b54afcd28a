# A Service balances connections. HAProxy balances calls, by their session.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: goldsmith-proxy
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: goldsmith, app.kubernetes.io/component: proxy}
  template:
    metadata:
      labels: {app.kubernetes.io/name: goldsmith, app.kubernetes.io/component: proxy}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        runAsUser: 99
        runAsGroup: 99
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: goldsmith, app.kubernetes.io/component: proxy}
      containers:
        - name: haproxy
          image: docker.io/library/haproxy:3.0
          env:
            - name: NAMESPACE
              valueFrom:
                fieldRef: {fieldPath: metadata.namespace}
            # In full, since HAProxy's resolver has no search path.
            - {name: DOMAIN, value: goldsmith-replicas.$(NAMESPACE).svc.cluster.local}
            - {name: REPLICA_1, value: "goldsmith-replica-0.$(DOMAIN):50051"}
            - {name: REPLICA_2, value: "goldsmith-replica-1.$(DOMAIN):50051"}
            - {name: REPLICA_3, value: "goldsmith-replica-2.$(DOMAIN):50051"}
            - {name: PROXY_LISTEN, value: "0.0.0.0:50051"}
          ports:
            - {name: grpc, containerPort: 50051}
          livenessProbe:
            tcpSocket: {port: grpc}
          readinessProbe:
            tcpSocket: {port: grpc}
            periodSeconds: 5
          resources:
            requests: {cpu: 100m, memory: 128Mi}
            limits: {memory: 512Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: configuration, mountPath: /usr/local/etc/haproxy, readOnly: true}
      volumes:
        - name: configuration
          configMap: {name: goldsmith-proxy}
---
apiVersion: v1
kind: Service
metadata:
  name: goldsmith
spec:
  selector: {app.kubernetes.io/name: goldsmith, app.kubernetes.io/component: proxy}
  ports:
    - {name: grpc, port: 50051}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: goldsmith-proxy
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: goldsmith, app.kubernetes.io/component: proxy}
