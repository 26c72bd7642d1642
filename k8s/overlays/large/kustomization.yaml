# 256 cores of workers on pre-emptible nodes, and the coordinator on a node that stays.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
bases:
  - ../../base
patchesStrategicMerge:
  - coordinator.yaml
  - workers.yaml
images:
  - name: ensweep
    newName: ensweep # the name under which you pushed it
    newTag: 0.2.0
