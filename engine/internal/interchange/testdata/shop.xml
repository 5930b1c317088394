<?xml version="1.0" encoding="UTF-8"?>
<QueueingNetworkModel Name="Shop">
  <Node>
    <SourceNode Name="Door"/>
    <SinkNode Name="Out"/>
    <Server Name="Café" Quantity="1" SchedulingPolicy="PS"/>
    <WorkUnitServer Name="Till" Quantity="1" SchedulingPolicy="FCFS" ServiceTime="100" TimeUnits="ms"/>
  </Node>
  <Workload>
    <OpenWorkload WorkloadName="Guests" ArrivalRate="60" TimeUnits="min" ArrivesAt="Door" DepartsAt="Out">
      <Transit To="Café" Probability="1"/>
    </OpenWorkload>
  </Workload>
  <ServiceRequest>
    <DemandServiceRequest WorkloadName="Guests" ServerID="Café" ServiceDemand="0.5" TimeUnits="sec" NumberOfVisits="4">
      <Transit To="Till" Probability="0.75"/>
      <Transit To="Out" Probability="0.25"/>
    </DemandServiceRequest>
    <WorkUnitServiceRequest WorkloadName="Guests" ServerID="Till" NumberOfVisits="3">
      <Transit To="Café" Probability="1"/>
    </WorkUnitServiceRequest>
  </ServiceRequest>
</QueueingNetworkModel>
