<QueueingNetworkModel>
  <CriticalSection Name="C1" Type="Boucherie"/>
  <CriticalSection Name="C2" Type="Boucherie"/>
  <Node>
    <ProcessNode Name="P1" NumberOfStates="6">
      <CriticalSection>
        <CriticalSectionStates CriticalSectionName="C1"><StateNumber>2</StateNumber></CriticalSectionStates>
        <CriticalSectionStates CriticalSectionName="C2"><StateNumber>5</StateNumber><StateNumber>6</StateNumber></CriticalSectionStates>
      </CriticalSection>
    </ProcessNode>
    <ProcessNode Name="P2" NumberOfStates="4">
      <CriticalSection>
        <CriticalSectionStates CriticalSectionName="C1"><StateNumber>2</StateNumber></CriticalSectionStates>
        <CriticalSectionStates CriticalSectionName="C2"><StateNumber>4</StateNumber></CriticalSectionStates>
      </CriticalSection>
    </ProcessNode>
  </Node>
  <Workload>
    <ClosedSyncWorkload WorkloadName="W1" ProcessName="P1" NumberOfJobs="1"/>
    <ClosedSyncWorkload WorkloadName="W2" ProcessName="P2" NumberOfJobs="1"/>
  </Workload>
  <ServiceRequest>
    <ProcessNodeServiceRequest ProcessNodeName="P1" WorkloadName="W1" ListOfPhaseRates="60 30 20 15 12 10" TimeUnits="min"/>
    <ProcessNodeServiceRequest ProcessNodeName="P2" WorkloadName="W2" ListOfPhaseRates="60 30 20 15" TimeUnits="min"/>
  </ServiceRequest>
</QueueingNetworkModel>
