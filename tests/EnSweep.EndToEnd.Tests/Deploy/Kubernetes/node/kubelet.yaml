apiVersion: kubelet.config.k8s.io/v1beta1
kind: KubeletConfiguration
cgroupDriver: cgroupfs
clusterDNS: [10.78.0.1]
clusterDomain: cluster.local
resolvConf: ""
makeIPTablesUtilChains: false
authentication:
  x509: {clientCAFile: /node/ca.crt}
  webhook: {enabled: false}
authorization: {mode: AlwaysAllow}
