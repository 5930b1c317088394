package debug

// InstanceRef names a process, a cluster, or all the copies of a multiple. The path "" is the system.
func InstanceRef(path string) Ref { return Ref(path) }

// ChannelRef names the channel that a port of a process or cluster is on. Its variables are the offers on it.
func ChannelRef(port End) Ref { return Ref(port.Process + "/!" + port.Port) }
