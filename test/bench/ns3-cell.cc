// One cell of IEEE 802.15.4 in ns-3 3.37, for the figures in docs/trust.md. With Debian's libns3-dev:
//   g++ -std=c++17 -O1 ns3-cell.cc -o cell -lns3-{core,network,mobility,propagation,spectrum,lr-wpan}
//   ./cell DEVICES FRAMES_PER_SECOND FRAMES [no-bit-errors]
// Devices on a small circle send Poisson traffic to a coordinator in its middle. Without bit errors, a receiver keeps every
// frame that it has begun with.
#include <ns3/constant-position-mobility-model.h>
#include <ns3/core-module.h>
#include <ns3/lr-wpan-module.h>
#include <ns3/propagation-delay-model.h>
#include <ns3/propagation-loss-model.h>
#include <ns3/single-model-spectrum-channel.h>

#include <cmath>
#include <cstdio>
#include <vector>

using namespace ns3;

// With a header and checksum of 11 bytes, and 6 of the physical layer, a frame is 65 on the air.
const int PAYLOAD_BYTES = 48;
const double RADIUS_METRES = 5;

std::vector<double> sentAt;
std::vector<bool> hasArrived;
int delivered = 0;
int acknowledged = 0;
double delaySeconds = 0;

void Receive(McpsDataIndicationParams, Ptr<Packet> packet) {
  uint32_t frame;
  packet->CopyData(reinterpret_cast<uint8_t*>(&frame), sizeof frame);
  if (hasArrived[frame]) return;
  hasArrived[frame] = true;
  delivered++;
  delaySeconds += Simulator::Now().GetSeconds() - sentAt[frame];
}

void Confirm(McpsDataConfirmParams params) {
  if (params.m_status == IEEE_802_15_4_SUCCESS) acknowledged++;
}

void Send(Ptr<LrWpanMac> mac, Mac16Address coordinator, uint32_t frame) {
  uint32_t payload[PAYLOAD_BYTES / 4] = {frame};
  McpsDataRequestParams params;
  params.m_srcAddrMode = SHORT_ADDR;
  params.m_dstAddrMode = SHORT_ADDR;
  params.m_dstPanId = 0;
  params.m_dstAddr = coordinator;
  params.m_txOptions = TX_OPTION_ACK;
  mac->McpsDataRequest(params, Create<Packet>(reinterpret_cast<uint8_t*>(payload), PAYLOAD_BYTES));
}

int main(int count, char** arguments) {
  const int devices = std::stoi(arguments[1]);
  const double perSecond = std::stod(arguments[2]);
  const int frames = std::stoi(arguments[3]);
  auto channel = CreateObject<SingleModelSpectrumChannel>();
  channel->AddPropagationLossModel(CreateObject<LogDistancePropagationLossModel>());
  channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
  std::vector<Ptr<LrWpanMac>> macs;
  for (int index = 0; index <= devices; index++) {
    auto device = CreateObject<LrWpanNetDevice>();
    auto place = CreateObject<ConstantPositionMobilityModel>();
    const double angle = 2 * M_PI * index / devices;
    if (index > 0) place->SetPosition(Vector(RADIUS_METRES * cos(angle), RADIUS_METRES * sin(angle), 0));
    device->SetAddress(Mac16Address::Allocate());
    device->SetChannel(channel);
    CreateObject<Node>()->AddDevice(device);
    device->GetPhy()->SetMobility(place);
    device->GetMac()->SetMcpsDataConfirmCallback(MakeCallback(&Confirm));
    if (count > 4) device->GetPhy()->SetErrorModel(nullptr);
    macs.push_back(device->GetMac());
  }
  macs[0]->SetMcpsDataIndicationCallback(MakeCallback(&Receive));
  auto gaps = CreateObject<ExponentialRandomVariable>();
  auto senders = CreateObject<UniformRandomVariable>();
  double time = 1;
  for (int frame = 0; frame < frames; frame++) {
    time += gaps->GetValue(1 / perSecond, 0);
    sentAt.push_back(time);
    Simulator::Schedule(Seconds(time), &Send, macs[senders->GetInteger(1, devices)], macs[0]->GetShortAddress(), frame);
  }
  hasArrived.resize(frames);
  Simulator::Run();
  printf("%d devices, %g a second: delivered %.4f, acknowledged %.4f, delay %.2f ms\n", devices, perSecond,
         1.0 * delivered / frames, 1.0 * acknowledged / frames, 1000 * delaySeconds / delivered);
}
