apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: ensweep-coordinator
spec:
  template:
    spec:
      containers:
        - name: coordinator
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {cpu: "1", memory: 1Gi}
---
apiVersion: apps/v1
kind: Deployment
metadata:
  name: ensweep-worker
spec:
  template:
    spec:
      containers:
        - name: worker
          resources:
            requests: {cpu: 500m, memory: 256Mi}
            limits: {cpu: "1", memory: 512Mi}
